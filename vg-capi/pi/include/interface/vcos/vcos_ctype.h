/* Another path to ctype.h. MIT OR Apache-2.0. */
#include <ctype.h>
