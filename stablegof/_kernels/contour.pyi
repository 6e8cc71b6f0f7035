# Only other kernels use this module, through contour.pxd.
