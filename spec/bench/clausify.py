"""The work of clausify.lua in Z3."""
import sys
import time

import z3

n = int(sys.argv[1])
start = time.perf_counter()
x = [z3.Bool(f"x{i}") for i in range(n)]
goal = z3.Goal()
goal.add(z3.And([z3.Or(z3.And(x[i], z3.Not(x[(i + 1) % n])), z3.Xor(x[(i + 2) % n], x[(7 * i + 3) % n]))
                 for i in range(n)]))
clauses = len(z3.Tactic("tseitin-cnf")(goal)[0])
print(time.perf_counter() - start, clauses)
