/* Another path to stdbool.h. MIT OR Apache-2.0. */
#include <stdbool.h>
