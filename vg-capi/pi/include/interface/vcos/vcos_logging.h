/* Another path to interface/vcos/vcos.h. MIT OR Apache-2.0. */
#include <interface/vcos/vcos.h>
