/* The types of OpenGL ES, for programs that include its headers and never call it. MIT OR Apache-2.0.
 *
 * There is no OpenGL ES here. Each of its core calls is a macro that drops its arguments and touches a variable that
 * nothing defines. So a call compiles without the API's constants, and the linker then says what is wrong. */
#ifndef __glplatform_h_
#define __glplatform_h_

#include <stdint.h>

typedef void GLvoid;
typedef char GLchar;
typedef int8_t GLbyte;
typedef uint8_t GLubyte, GLboolean;
typedef int16_t GLshort;
typedef uint16_t GLushort;
typedef int32_t GLint, GLsizei, GLfixed, GLclampx;
typedef uint32_t GLuint, GLenum, GLbitfield;
typedef long GLintptr, GLsizeiptr;
typedef float GLfloat, GLclampf;
typedef void *GLeglImageOES;

#define GL_FALSE 0
#define GL_TRUE 1
#define GL_NO_ERROR 0

extern int OpenGL_ES_is_not_in_this_kit;
#define VG_NO_GLES_ (OpenGL_ES_is_not_in_this_kit++)

/* Variadic macros draw a warning from -pedantic before C99. */
#if __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

/* The calls that versions 1.1 and 2.0 share. */
#define glActiveTexture(...) VG_NO_GLES_
#define glBindBuffer(...) VG_NO_GLES_
#define glBindTexture(...) VG_NO_GLES_
#define glBlendFunc(...) VG_NO_GLES_
#define glBufferData(...) VG_NO_GLES_
#define glBufferSubData(...) VG_NO_GLES_
#define glClear(...) VG_NO_GLES_
#define glClearColor(...) VG_NO_GLES_
#define glClearDepthf(...) VG_NO_GLES_
#define glClearStencil(...) VG_NO_GLES_
#define glColorMask(...) VG_NO_GLES_
#define glCompressedTexImage2D(...) VG_NO_GLES_
#define glCompressedTexSubImage2D(...) VG_NO_GLES_
#define glCopyTexImage2D(...) VG_NO_GLES_
#define glCopyTexSubImage2D(...) VG_NO_GLES_
#define glCullFace(...) VG_NO_GLES_
#define glDeleteBuffers(...) VG_NO_GLES_
#define glDeleteTextures(...) VG_NO_GLES_
#define glDepthFunc(...) VG_NO_GLES_
#define glDepthMask(...) VG_NO_GLES_
#define glDepthRangef(...) VG_NO_GLES_
#define glDisable(...) VG_NO_GLES_
#define glDrawArrays(...) VG_NO_GLES_
#define glDrawElements(...) VG_NO_GLES_
#define glEnable(...) VG_NO_GLES_
#define glFinish(...) VG_NO_GLES_
#define glFlush(...) VG_NO_GLES_
#define glFrontFace(...) VG_NO_GLES_
#define glGenBuffers(...) VG_NO_GLES_
#define glGenTextures(...) VG_NO_GLES_
#define glGetBooleanv(...) VG_NO_GLES_
#define glGetBufferParameteriv(...) VG_NO_GLES_
#define glGetError(...) VG_NO_GLES_
#define glGetFloatv(...) VG_NO_GLES_
#define glGetIntegerv(...) VG_NO_GLES_
#define glGetString(...) ((const GLubyte *)(intptr_t)VG_NO_GLES_)
#define glGetTexParameterfv(...) VG_NO_GLES_
#define glGetTexParameteriv(...) VG_NO_GLES_
#define glHint(...) VG_NO_GLES_
#define glIsBuffer(...) VG_NO_GLES_
#define glIsEnabled(...) VG_NO_GLES_
#define glIsTexture(...) VG_NO_GLES_
#define glLineWidth(...) VG_NO_GLES_
#define glPixelStorei(...) VG_NO_GLES_
#define glPolygonOffset(...) VG_NO_GLES_
#define glReadPixels(...) VG_NO_GLES_
#define glSampleCoverage(...) VG_NO_GLES_
#define glScissor(...) VG_NO_GLES_
#define glStencilFunc(...) VG_NO_GLES_
#define glStencilMask(...) VG_NO_GLES_
#define glStencilOp(...) VG_NO_GLES_
#define glTexImage2D(...) VG_NO_GLES_
#define glTexParameterf(...) VG_NO_GLES_
#define glTexParameterfv(...) VG_NO_GLES_
#define glTexParameteri(...) VG_NO_GLES_
#define glTexParameteriv(...) VG_NO_GLES_
#define glTexSubImage2D(...) VG_NO_GLES_
#define glViewport(...) VG_NO_GLES_

#endif
