/* Another path to GLES/glplatform.h. MIT OR Apache-2.0. */
#include <GLES/glplatform.h>
