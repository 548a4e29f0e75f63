#include <stdlib.h>
#include <stdio.h>
#include <time.h>
#define P(name, value) (__extension__({ static double v_; static int k_; if (!k_) { k_ = 1; const char *e_ = getenv(name); v_ = e_ ? atof(e_) : (value); } v_; }))
