/* OpenGL ES 2.0 in name only: a call fails at link time, as GLES/glplatform.h explains. MIT OR Apache-2.0. */
#ifndef __gl2_h_
#define __gl2_h_

#include <GLES/glplatform.h>

/* Variadic macros draw a warning from -pedantic before C99. */
#if __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

#define glAttachShader(...) VG_NO_GLES_
#define glBindAttribLocation(...) VG_NO_GLES_
#define glBindFramebuffer(...) VG_NO_GLES_
#define glBindRenderbuffer(...) VG_NO_GLES_
#define glBlendColor(...) VG_NO_GLES_
#define glBlendEquation(...) VG_NO_GLES_
#define glBlendEquationSeparate(...) VG_NO_GLES_
#define glBlendFuncSeparate(...) VG_NO_GLES_
#define glCheckFramebufferStatus(...) VG_NO_GLES_
#define glCompileShader(...) VG_NO_GLES_
#define glCreateProgram(...) VG_NO_GLES_
#define glCreateShader(...) VG_NO_GLES_
#define glDeleteFramebuffers(...) VG_NO_GLES_
#define glDeleteProgram(...) VG_NO_GLES_
#define glDeleteRenderbuffers(...) VG_NO_GLES_
#define glDeleteShader(...) VG_NO_GLES_
#define glDetachShader(...) VG_NO_GLES_
#define glDisableVertexAttribArray(...) VG_NO_GLES_
#define glEnableVertexAttribArray(...) VG_NO_GLES_
#define glFramebufferRenderbuffer(...) VG_NO_GLES_
#define glFramebufferTexture2D(...) VG_NO_GLES_
#define glGenFramebuffers(...) VG_NO_GLES_
#define glGenRenderbuffers(...) VG_NO_GLES_
#define glGenerateMipmap(...) VG_NO_GLES_
#define glGetActiveAttrib(...) VG_NO_GLES_
#define glGetActiveUniform(...) VG_NO_GLES_
#define glGetAttachedShaders(...) VG_NO_GLES_
#define glGetAttribLocation(...) VG_NO_GLES_
#define glGetFramebufferAttachmentParameteriv(...) VG_NO_GLES_
#define glGetProgramInfoLog(...) VG_NO_GLES_
#define glGetProgramiv(...) VG_NO_GLES_
#define glGetRenderbufferParameteriv(...) VG_NO_GLES_
#define glGetShaderInfoLog(...) VG_NO_GLES_
#define glGetShaderPrecisionFormat(...) VG_NO_GLES_
#define glGetShaderSource(...) VG_NO_GLES_
#define glGetShaderiv(...) VG_NO_GLES_
#define glGetUniformLocation(...) VG_NO_GLES_
#define glGetUniformfv(...) VG_NO_GLES_
#define glGetUniformiv(...) VG_NO_GLES_
#define glGetVertexAttribPointerv(...) VG_NO_GLES_
#define glGetVertexAttribfv(...) VG_NO_GLES_
#define glGetVertexAttribiv(...) VG_NO_GLES_
#define glIsFramebuffer(...) VG_NO_GLES_
#define glIsProgram(...) VG_NO_GLES_
#define glIsRenderbuffer(...) VG_NO_GLES_
#define glIsShader(...) VG_NO_GLES_
#define glLinkProgram(...) VG_NO_GLES_
#define glReleaseShaderCompiler(...) VG_NO_GLES_
#define glRenderbufferStorage(...) VG_NO_GLES_
#define glShaderBinary(...) VG_NO_GLES_
#define glShaderSource(...) VG_NO_GLES_
#define glStencilFuncSeparate(...) VG_NO_GLES_
#define glStencilMaskSeparate(...) VG_NO_GLES_
#define glStencilOpSeparate(...) VG_NO_GLES_
#define glUniform1f(...) VG_NO_GLES_
#define glUniform1fv(...) VG_NO_GLES_
#define glUniform1i(...) VG_NO_GLES_
#define glUniform1iv(...) VG_NO_GLES_
#define glUniform2f(...) VG_NO_GLES_
#define glUniform2fv(...) VG_NO_GLES_
#define glUniform2i(...) VG_NO_GLES_
#define glUniform2iv(...) VG_NO_GLES_
#define glUniform3f(...) VG_NO_GLES_
#define glUniform3fv(...) VG_NO_GLES_
#define glUniform3i(...) VG_NO_GLES_
#define glUniform3iv(...) VG_NO_GLES_
#define glUniform4f(...) VG_NO_GLES_
#define glUniform4fv(...) VG_NO_GLES_
#define glUniform4i(...) VG_NO_GLES_
#define glUniform4iv(...) VG_NO_GLES_
#define glUniformMatrix2fv(...) VG_NO_GLES_
#define glUniformMatrix3fv(...) VG_NO_GLES_
#define glUniformMatrix4fv(...) VG_NO_GLES_
#define glUseProgram(...) VG_NO_GLES_
#define glValidateProgram(...) VG_NO_GLES_
#define glVertexAttrib1f(...) VG_NO_GLES_
#define glVertexAttrib1fv(...) VG_NO_GLES_
#define glVertexAttrib2f(...) VG_NO_GLES_
#define glVertexAttrib2fv(...) VG_NO_GLES_
#define glVertexAttrib3f(...) VG_NO_GLES_
#define glVertexAttrib3fv(...) VG_NO_GLES_
#define glVertexAttrib4f(...) VG_NO_GLES_
#define glVertexAttrib4fv(...) VG_NO_GLES_
#define glVertexAttribPointer(...) VG_NO_GLES_

#endif
