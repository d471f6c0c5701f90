/* Another path to stdint.h. MIT OR Apache-2.0. */
#include <stdint.h>
