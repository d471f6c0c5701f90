/* Another path to inttypes.h. MIT OR Apache-2.0. */
#include <inttypes.h>
