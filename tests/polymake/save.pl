# The script that wrote the files in this folder: polymake --script save.pl, with polymake 4.6.
use application "tropical";
save(polytope::cube(3, 1, 0), "cube.json");
save(polytope::simplex(3), "simplex.json");
save(new polytope::Polytope(POINTS => [[1, 0, 0], [1, "1/2", 0], [2, 0, 3], [1, 0, 1]]), "points.json");
save(new polytope::Polytope(INEQUALITIES => [[0, 1, 0], [0, 0, 1], [2, -1, -1]]), "inequalities.json");
save(new polytope::Polytope(POINTS => [[1, 0, 0], [0, 1, 0]]), "unbounded.json");
my $fan = fan::normal_fan(polytope::simplex(2));
$fan->MAXIMAL_CONES;
save($fan, "fan.json");
my $rays = [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 0], [0, 0, 0, -1]];
save(new Cycle<Max>(PROJECTIVE_VERTICES => $rays, MAXIMAL_POLYTOPES => [[0, 1], [0, 2], [0, 3]], WEIGHTS => [2, 2, 2]), "cycle.json");
my $curve = new Hypersurface<Min>(POLYNOMIAL => toTropicalPolynomial("min(3*x1, x0 + 2*x2, 3*x0)"));
save(new Cycle<Min>(PROJECTIVE_VERTICES => $curve->VERTICES, MAXIMAL_POLYTOPES => $curve->MAXIMAL_POLYTOPES, WEIGHTS => $curve->WEIGHTS), "curve.json");
