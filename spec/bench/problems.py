"""The models of problems.lua in Z3. Prints the fastest formulation's time, answer and name."""
import itertools
import multiprocessing
import sys
import time

import z3

PUZZLES = ["8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..",
           "1....7.9..3..2...8..96..5....53..9...1..8...26....4...3......1..4......7..7...3..",
           "1.......2.9.4...5...6...7...5.9.3.......7.......85..4.7.....6...3...9.8...2.....1"]
JOBS = [[2, 1, 0, 3, 1, 6, 3, 7, 5, 3, 4, 6], [1, 8, 2, 5, 4, 10, 5, 10, 0, 10, 3, 4],
        [2, 5, 3, 4, 5, 8, 0, 9, 1, 1, 4, 7], [1, 5, 0, 5, 2, 5, 3, 3, 4, 8, 5, 9],
        [2, 9, 1, 3, 4, 5, 5, 4, 0, 3, 3, 1], [1, 3, 3, 3, 5, 9, 0, 10, 4, 4, 2, 1]]
GROUPS = [group for n in range(9) for group in (
    [9 * n + k for k in range(9)], [9 * k + n for k in range(9)],
    [27 * (n // 3) + 3 * (n % 3) + 9 * (k // 3) + k % 3 for k in range(9)])]


def generator(state):
    def draw(low, high):
        nonlocal state
        state = (state * 1103515245 + 12345) % (1 << 31)
        return low + (state >> 8) % (high - low + 1)
    return draw


def exactly(k, items):
    return z3.PbEq([(item, 1) for item in items], k)


def number(way, name, bits):
    return z3.Int(name) if way.startswith("int") else z3.BitVec(name, bits)


def solver_for(way):
    if way.startswith("int2"):  # the older arithmetic solver
        z3.set_param("smt.arith.solver", 2)
    return z3.Optimize() if way.endswith("optimize") else z3.Solver() if way.startswith("int") else z3.SolverFor("QF_FD")


def minimum(solver, term):
    """By Optimize, or else by asking for less until there is none."""
    if isinstance(solver, z3.Optimize):
        solver.minimize(term)
        solver.check()
        return solver.model().eval(term).as_long()
    best = None
    while solver.check() == z3.sat:
        best = solver.model().eval(term).as_long()
        solver.add(term < best)
    return best


def bisected_maximum(solver, term, low, high):
    while low < high:
        middle = (low + high + 1) // 2
        solver.push()
        solver.add(term >= middle)
        if solver.check() == z3.sat:
            low = solver.model().eval(term).as_long()
        else:
            high = middle - 1
        solver.pop()
    return low


def sudoku(way):
    total = 0
    for puzzle in PUZZLES:
        solver = solver_for(way)
        if way == "bool":
            cells = [[z3.Bool(f"c{i}_{v}") for v in range(9)] for i in range(81)]
            solver.add([exactly(1, cell) for cell in cells])
            solver.add([exactly(1, [cells[i][v] for i in group]) for group in GROUPS for v in range(9)])
            solver.add([cells[i][int(c) - 1] for i, c in enumerate(puzzle) if c != "."])
            solver.check()
            total += 1 + [z3.is_true(solver.model()[x]) for x in cells[1]].index(True)
        else:
            cells = [number(way, f"c{i}", 5) for i in range(81)]
            solver.add([z3.And(x >= 1, x <= 9) if c == "." else x == int(c) for x, c in zip(cells, puzzle)])
            solver.add([z3.Distinct([cells[i] for i in group]) for group in GROUPS])
            solver.check()
            total += solver.model()[cells[1]].as_long()
    return total


def queens(way, n):
    solver = solver_for(way)
    if way != "bool":
        columns = [number(way, f"q{i}", 8) for i in range(n)]
        solver.add([z3.And(q >= 0, q < n) for q in columns])
        solver.add([z3.Distinct([q + slope * i for i, q in enumerate(columns)]) for slope in (0, 1, -1)])
        return solver, lambda model: z3.Or([q != model[q] for q in columns])
    board = [[z3.Bool(f"q{r}_{c}") for c in range(n)] for r in range(n)]
    solver.add([exactly(1, line) for line in board + list(zip(*board))])
    for slope, offset in itertools.product((1, -1), range(-n, 2 * n)):
        line = [board[r][offset + slope * r] for r in range(n) if 0 <= offset + slope * r < n]
        if len(line) > 1:
            solver.add(z3.AtMost(*line, 1))
    absent = [[z3.Not(x) for x in row] for row in board]
    return solver, lambda model: z3.Or([next(no for x, no in zip(*row) if z3.is_true(model[x]))
                                        for row in zip(board, absent)])


def queens50(way):
    return int(queens(way, 50)[0].check() == z3.sat)


def queens10(way):
    solver, differs = queens(way, 10)
    count = 0
    while solver.check() == z3.sat:
        solver.add(differs(solver.model()))
        count += 1
    return count


def golomb(way):
    solver = solver_for(way)
    marks = [0] + [number(way, f"m{i}", 8) for i in range(7)]
    solver.add([b > a for a, b in zip(marks, marks[1:])] + [m <= 64 for m in marks[1:]])
    solver.add(z3.Distinct([b - a for a, b in itertools.combinations(marks, 2)]), marks[1] < marks[7] - marks[6])
    return minimum(solver, marks[7])


def knapsack(way):
    draw, solver = generator(1), solver_for(way)
    items = [(draw(10, 99), draw(10, 99)) for _ in range(60)]
    room, everything = sum(w for w, _ in items) // 2, sum(v for _, v in items)
    if way.startswith("int"):
        taken = [z3.Int(f"t{i}") for i in range(60)]
        solver.add([z3.And(t >= 0, t <= 1) for t in taken] + [z3.Sum([w * t for (w, _), t in zip(items, taken)]) <= room])
        value = z3.Sum([v * t for (_, v), t in zip(items, taken)])
        return bisected_maximum(solver, value, 0, everything) if way.endswith("bisect") else -minimum(solver, -value)
    taken = [z3.Bool(f"t{i}") for i in range(60)]
    solver.add(z3.PbLe([(t, w) for (w, _), t in zip(items, taken)], room))
    lost = [solver.add_soft(t, v) for (_, v), t in zip(items, taken)][0]
    solver.check()
    return everything - lost.value().as_long()


def rota(way):
    draw, solver, wishes = generator(2), solver_for(way), []
    on = [[[z3.Bool(f"o{p}_{d}_{s}") for s in range(3)] for d in range(28)] for p in range(30)]
    solver.add([exactly(needed, [person[d][s] for person in on]) for d in range(28) for s, needed in enumerate((8, 7, 4))])
    for person in on:
        works = [z3.Or(day) for day in person]
        solver.add([z3.AtMost(*day, 1) for day in person])
        solver.add([z3.Implies(a[2], z3.Not(z3.Or(b[:2]))) for a, b in zip(person, person[1:])])
        solver.add([z3.AtMost(*works[7 * week:7 * week + 7], 5) for week in range(4)])
        solver.add(z3.AtMost(*[day[2] for day in person], 5))
        wishes += [works[draw(1, 28) - 1] for _ in range(6)]
    if way == "bool":
        return next(k for k in itertools.count() if solver.check(z3.AtMost(*wishes, k)) == z3.sat)
    lost = [solver.add_soft(z3.Not(wish)) for wish in wishes][0]
    solver.check()
    return lost.value().as_long()


def jobshop(way):
    solver, makespan, steps = solver_for(way), number(way, "makespan", 10), []
    solver.add(makespan <= 197)
    for job in JOBS:
        ready = 0
        for machine, duration in zip(job[::2], job[1::2]):
            start = number(way, f"s{len(steps)}", 10)
            finish = start + duration
            solver.add(start >= ready, start <= 197)
            solver.add([z3.Or(finish <= s, f <= start) for m, s, f in steps if m == machine])
            steps.append((machine, start, finish))
            ready = finish
        solver.add(makespan >= ready)
    return minimum(solver, makespan)


WAYS = {sudoku: "bool bits int", queens50: "bool bits int", queens10: "bool bits int",
        golomb: "bits bits-optimize int int2 int-optimize", rota: "bool bool-optimize",
        knapsack: "int2-bisect int-bisect int2 int2-optimize int-optimize bool-optimize",
        jobshop: "int-optimize int2-optimize int int2 bits bits-optimize"}


def timed(model, way):
    start = time.perf_counter()
    answer = model(way)
    return time.perf_counter() - start, answer, way


def main():
    model, results = globals()[sys.argv[1]], []
    for way in WAYS[model].split():
        with multiprocessing.Pool(1) as pool:
            try:
                results.append(pool.apply_async(timed, (model, way)).get(min(results)[0] + 1 if results else 120))
            except multiprocessing.TimeoutError:
                pass
    print(*min(results))


main()
