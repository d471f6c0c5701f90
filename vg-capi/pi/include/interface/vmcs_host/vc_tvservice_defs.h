/* Another path to interface/vmcs_host/vc_tvservice.h. MIT OR Apache-2.0. */
#include <interface/vmcs_host/vc_tvservice.h>
