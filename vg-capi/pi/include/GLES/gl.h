/* OpenGL ES 1.1 in name only: a call fails at link time, as GLES/glplatform.h explains. MIT OR Apache-2.0. */
#ifndef __gl_h_
#define __gl_h_

#include <GLES/glplatform.h>

/* Variadic macros draw a warning from -pedantic before C99. */
#if __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

#define glAlphaFunc(...) VG_NO_GLES_
#define glAlphaFuncx(...) VG_NO_GLES_
#define glClearColorx(...) VG_NO_GLES_
#define glClearDepthx(...) VG_NO_GLES_
#define glClientActiveTexture(...) VG_NO_GLES_
#define glClipPlanef(...) VG_NO_GLES_
#define glClipPlanex(...) VG_NO_GLES_
#define glColor4f(...) VG_NO_GLES_
#define glColor4ub(...) VG_NO_GLES_
#define glColor4x(...) VG_NO_GLES_
#define glColorPointer(...) VG_NO_GLES_
#define glDepthRangex(...) VG_NO_GLES_
#define glDisableClientState(...) VG_NO_GLES_
#define glEnableClientState(...) VG_NO_GLES_
#define glFogf(...) VG_NO_GLES_
#define glFogfv(...) VG_NO_GLES_
#define glFogx(...) VG_NO_GLES_
#define glFogxv(...) VG_NO_GLES_
#define glFrustumf(...) VG_NO_GLES_
#define glFrustumx(...) VG_NO_GLES_
#define glGetClipPlanef(...) VG_NO_GLES_
#define glGetClipPlanex(...) VG_NO_GLES_
#define glGetFixedv(...) VG_NO_GLES_
#define glGetLightfv(...) VG_NO_GLES_
#define glGetLightxv(...) VG_NO_GLES_
#define glGetMaterialfv(...) VG_NO_GLES_
#define glGetMaterialxv(...) VG_NO_GLES_
#define glGetPointerv(...) VG_NO_GLES_
#define glGetTexEnvfv(...) VG_NO_GLES_
#define glGetTexEnviv(...) VG_NO_GLES_
#define glGetTexEnvxv(...) VG_NO_GLES_
#define glGetTexParameterxv(...) VG_NO_GLES_
#define glLightModelf(...) VG_NO_GLES_
#define glLightModelfv(...) VG_NO_GLES_
#define glLightModelx(...) VG_NO_GLES_
#define glLightModelxv(...) VG_NO_GLES_
#define glLightf(...) VG_NO_GLES_
#define glLightfv(...) VG_NO_GLES_
#define glLightx(...) VG_NO_GLES_
#define glLightxv(...) VG_NO_GLES_
#define glLineWidthx(...) VG_NO_GLES_
#define glLoadIdentity(...) VG_NO_GLES_
#define glLoadMatrixf(...) VG_NO_GLES_
#define glLoadMatrixx(...) VG_NO_GLES_
#define glLogicOp(...) VG_NO_GLES_
#define glMaterialf(...) VG_NO_GLES_
#define glMaterialfv(...) VG_NO_GLES_
#define glMaterialx(...) VG_NO_GLES_
#define glMaterialxv(...) VG_NO_GLES_
#define glMatrixMode(...) VG_NO_GLES_
#define glMultMatrixf(...) VG_NO_GLES_
#define glMultMatrixx(...) VG_NO_GLES_
#define glMultiTexCoord4f(...) VG_NO_GLES_
#define glMultiTexCoord4x(...) VG_NO_GLES_
#define glNormal3f(...) VG_NO_GLES_
#define glNormal3x(...) VG_NO_GLES_
#define glNormalPointer(...) VG_NO_GLES_
#define glOrthof(...) VG_NO_GLES_
#define glOrthox(...) VG_NO_GLES_
#define glPointParameterf(...) VG_NO_GLES_
#define glPointParameterfv(...) VG_NO_GLES_
#define glPointParameterx(...) VG_NO_GLES_
#define glPointParameterxv(...) VG_NO_GLES_
#define glPointSize(...) VG_NO_GLES_
#define glPointSizePointerOES(...) VG_NO_GLES_
#define glPointSizex(...) VG_NO_GLES_
#define glPolygonOffsetx(...) VG_NO_GLES_
#define glPopMatrix(...) VG_NO_GLES_
#define glPushMatrix(...) VG_NO_GLES_
#define glRotatef(...) VG_NO_GLES_
#define glRotatex(...) VG_NO_GLES_
#define glSampleCoveragex(...) VG_NO_GLES_
#define glScalef(...) VG_NO_GLES_
#define glScalex(...) VG_NO_GLES_
#define glShadeModel(...) VG_NO_GLES_
#define glTexCoordPointer(...) VG_NO_GLES_
#define glTexEnvf(...) VG_NO_GLES_
#define glTexEnvfv(...) VG_NO_GLES_
#define glTexEnvi(...) VG_NO_GLES_
#define glTexEnviv(...) VG_NO_GLES_
#define glTexEnvx(...) VG_NO_GLES_
#define glTexEnvxv(...) VG_NO_GLES_
#define glTexParameterx(...) VG_NO_GLES_
#define glTexParameterxv(...) VG_NO_GLES_
#define glTranslatef(...) VG_NO_GLES_
#define glTranslatex(...) VG_NO_GLES_
#define glVertexPointer(...) VG_NO_GLES_

#endif
