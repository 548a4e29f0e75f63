// CP-SAT with one worker, on strict WCNF or OPB as plsat writes it. It prints the competitions' lines,
// and its own time, which leaves out loading. Run it in the folder that has the npm package or-tools-wasm.
import fs from "fs";
import { createRequire } from "module";

const [path, seconds] = process.argv.slice(2);
const lines = fs.readFileSync(path, "latin1").split("\n").filter((line) => /^[^c*]/.test(line));
const constraints = [], objective = { vars: [], coeffs: [] }, FAR = 2 ** 52;
let count = 0;

function readWcnf() {
  const [, , variables, , top] = lines.shift().split(" ");
  count = Number(variables);
  for (const line of lines) {
    const [weight, ...words] = line.split(" ").slice(0, -1);
    const literals = words.map(Number).map((l) => (l > 0 ? l - 1 : l));
    if (weight !== top) {
      objective.vars.push(count);
      objective.coeffs.push(Number(weight));
      literals.push(count++);
    }
    constraints.push({ boolOr: { literals } });
  }
}

function readOpb() {
  for (const line of lines) {
    const sum = line.startsWith("min:") ? objective : { vars: [], coeffs: [] };
    for (const [, coefficient, v] of line.matchAll(/([+-]?\d+) x(\d+)/g)) {
      sum.vars.push(v - 1);
      sum.coeffs.push(Number(coefficient));
      count = Math.max(count, Number(v));
    }
    const [, relation, bound] = line.match(/(>?=) *([+-]?\d+)/) ?? [];
    if (relation) constraints.push({ linear: { ...sum, domain: [Number(bound), relation === "=" ? Number(bound) : FAR] } });
  }
}

(path.endsWith(".wcnf") ? readWcnf : readOpb)();
const { CpSat } = await import(createRequire(`${process.cwd()}/`).resolve("or-tools-wasm/cp-sat"));
const variables = Array.from({ length: count }, () => ({ domain: [0, 1] }));
const optimises = objective.vars.length > 0;
const model = await CpSat.createModel({ variables, constraints, ...(optimises && { objective }) });
const { response } = await CpSat.solve(model, { numWorkers: 1, maxTimeInSeconds: Number(seconds) });

const cost = objective.vars.reduce((total, v, i) => total + Number(response.solution?.[v] ?? 0) * objective.coeffs[i], 0);
const answers = { OPTIMAL: optimises ? `o ${cost}\ns OPTIMUM FOUND` : "s SATISFIABLE", INFEASIBLE: "s UNSATISFIABLE" };
fs.writeSync(1, `c seconds ${response.wallTime}\n${answers[response.status] ?? "s UNKNOWN"}\n`);
process.exit(0);
