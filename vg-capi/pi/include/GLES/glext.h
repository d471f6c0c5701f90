/* The extensions of OpenGL ES 1.1, of which there are none here. MIT OR Apache-2.0. */
#include <GLES/glplatform.h>
