# The fan that the paper prints for tropical-curve.txt
DIM
1

RAYS
 0 -1 -1
 0  0  1
 1  0  0
 0  1  0
-1  1  1

MAXIMAL_CONES
0
1
2
3
4

MULTIPLICITIES
2
1
1
1
1
