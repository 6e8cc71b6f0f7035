# Only other kernels use this module, through laplace.pxd.
