---@meta plsat
-- The module's interface, for the Lua language server. docs/reference.md explains it.

---@alias plsat.Bit plsat.Formula|0|1
---@alias plsat.Number plsat.Integer|plsat.Exact
---@alias plsat.Constraint plsat.Bit|plsat.Cnf|(plsat.Bit|plsat.Cnf|plsat.Bit[])[]|table<string, plsat.Constraint>
---@alias plsat.Rules table<integer|string, plsat.Bit|plsat.Cnf|plsat.Rules>
---@alias plsat.Over (plsat.Bit|plsat.Integer)[]
---@alias plsat.Hint plsat.Model|(plsat.Bit|[plsat.Integer, plsat.Exact]|[plsat.Formula, boolean])[]
---@alias plsat.Objective plsat.Bit[]|plsat.Integer|plsat.Lexicographic
---@alias plsat.Exact integer|string a decimal string if this Lua has no number for it
---@alias plsat.Value plsat.Exact|plsat.Exact[] of an objective; a list if that is lexicographic
---@alias plsat.Cost plsat.Exact|number a float if a weight has decimals
---@alias plsat.Soft plsat.Bit|plsat.Integer|[plsat.Bit|plsat.Integer, plsat.Cost]
---@alias plsat.SoftRules table<string|number, plsat.Soft>
---@alias plsat.Domain [plsat.Exact, plsat.Exact][] ascending intervals, with a gap between each two
---@alias plsat.Check fun(model: plsat.Model): boolean|plsat.Constraint|nil false or a broken constraint rejects it
---@alias plsat.Stop "timeout"|"conflicts"|"memory"|"interrupted"|"gap"|"target"|"stall"
---@alias plsat.Failure "unsatisfiable"|plsat.Stop
---@alias plsat.Encoding "auto"|"pairwise"|"product"|"totalizer"|"network"|"bdd"|"adder"
---@alias plsat.Format "cnf"|"wcnf"|"opb"|"wbo"|"fzn"

---@class plsat.Progress
---@field elapsed number
---@field conflicts integer
---@field lower_bound? plsat.Cost
---@field upper_bound? plsat.Cost

---@class plsat.Controls
---@field timeout? number seconds
---@field memory? number bytes
---@field on_progress? fun(progress: plsat.Progress): boolean? false stops the call
---@field yield_every? number seconds, inside a coroutine

---@class plsat.CallOptions: plsat.Controls
---@field assume? plsat.Bit[]
---@field conflicts? integer
---@field hint? plsat.Hint values to start from
---@field check? plsat.Check judges each model, in a call that gives models

---@class plsat.Options: plsat.CallOptions
---@field solver? "minisat"|"cadical"|{command: string[]}
---@field seed? plsat.Exact
---@field proof? string the path for a DRAT proof
---@field encoding? plsat.Encoding
---@field search? plsat.Stage[]|{strict?: boolean}

---@class plsat.Stage
---@field over (plsat.Bit|plsat.Number)[]
---@field pick? "first"|"narrowest"|"widest"|"lowest"|"highest"|"busiest"|"random"
---@field try? "min"|"max"|"lower_half"|"upper_half"|"middle"|"median"|"random"

---@class plsat.OnModel
---@field on_model? fun(model: plsat.Model): boolean? is given each better one; false stops the call

--- Each ends an optimising call early, once it has a model.
---@class plsat.Goals
---@field gap? number from the best value to the bound, over the larger of their magnitudes
---@field target? plsat.Cost a value that is good enough
---@field stall? number seconds without a better model

---@class plsat.OptionsWithGoals: plsat.Options, plsat.Goals

---@class plsat.OptimiseOptions: plsat.Options, plsat.OnModel, plsat.Goals

---@class plsat.OptimiseCallOptions: plsat.CallOptions, plsat.OnModel, plsat.Goals

---@class plsat.EncodeOptions: plsat.Controls
---@field encoding? plsat.Encoding

--- What `write` takes. Only FlatZinc has objectives, and integers among its `vars`.
---@class plsat.Statement
---@field hard? plsat.Constraint
---@field soft? table<integer|string, plsat.Soft>
---@field minimize? plsat.Objective
---@field maximize? plsat.Objective
---@field vars? (plsat.Formula|plsat.Integer)[]

---@class plsat.WriteOptions: plsat.EncodeOptions
---@field header? "2024"|"classic" of an OPB file; "classic" has no `#equal=` or `intsize=`, which clasp 3.3 refuses
---@field decompose? boolean in FlatZinc, write each global constraint as its decomposition

---@class plsat.ReadOptions: plsat.Controls
---@field format? plsat.Format

---@class plsat.ExplainCallOptions: plsat.CallOptions
---@field hard? plsat.Constraint never blamed
---@field smallest? boolean whether no conflict may have fewer rules

---@class plsat.ExplainOptions: plsat.Options, plsat.ExplainCallOptions

---@class plsat.RelaxCallOptions: plsat.CallOptions, plsat.Goals
---@field hard? plsat.Constraint never dropped
---@field weights? table<string|number, plsat.Cost> positive, by name; a rule without one weighs 1

---@class plsat.RelaxOptions: plsat.Options, plsat.RelaxCallOptions

---@class plsat.SampleCallOptions: plsat.CallOptions
---@field seed? plsat.Exact
---@field weights? [plsat.Bit, number][] each scales the odds that its formula is tried true
---@field uniform? boolean whether every assignment is to be equally likely

---@class plsat.SampleOptions: plsat.Options, plsat.SampleCallOptions

---@class plsat.MaxSatCall: plsat.CallOptions, plsat.Goals
---@field soft? plsat.SoftRules

---@class plsat.MaxSat: plsat.Options, plsat.Goals
---@field hard? plsat.Constraint
---@field soft? plsat.SoftRules

---@class plsat.Result
---@field status "optimal"|"feasible"|"unsatisfiable"|"unknown"
---@field model? plsat.Model
---@field cost? plsat.Cost of all the soft rules together
---@field costs? table<string|number, plsat.Cost> of each soft rule whose cost is not 0
---@field lower_bound? plsat.Cost
---@field reason? plsat.Stop
---@field objective? plsat.Cost of a problem: the value in its file's terms

---@class plsat.Pool
---@field [any] plsat.Formula
---@overload fun(...: any): plsat.Formula

---@class plsat.Formula
---@operator mul(plsat.Bit): plsat.Formula
---@operator add(plsat.Bit): plsat.Formula
---@operator band(plsat.Bit): plsat.Formula
---@operator bor(plsat.Bit): plsat.Formula
---@operator bxor(plsat.Bit): plsat.Formula
---@operator shr(plsat.Bit): plsat.Formula
---@operator unm: plsat.Formula
---@operator bnot: plsat.Formula
local Formula = {}

---@param other plsat.Bit
---@return plsat.Formula
function Formula:xor(other) end

---@param other plsat.Bit
---@return plsat.Formula
function Formula:iff(other) end

---@param other plsat.Bit
---@return plsat.Formula
function Formula:implies(other) end

---@class plsat.Integer
---@operator add(plsat.Number): plsat.Integer
---@operator sub(plsat.Number): plsat.Integer
---@operator mul(plsat.Number): plsat.Integer
---@operator idiv(plsat.Number): plsat.Integer
---@operator mod(plsat.Number): plsat.Integer
---@operator unm: plsat.Integer
local Integer = {}

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:eq(other, options) end

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:ne(other, options) end

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:lt(other, options) end

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:le(other, options) end

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:gt(other, options) end

---@param other plsat.Number
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function Integer:ge(other, options) end

--- The value lies between these.
---@return plsat.Exact low
---@return plsat.Exact high
function Integer:bounds() end

--- The same as `//`.
---@param other plsat.Number
---@return plsat.Integer
function Integer:div(other) end

---@class plsat.Lexicographic

---@class plsat.Task
---@field start plsat.Number
---@field duration plsat.Number
---@field demand? plsat.Number for `cumulative`
---@field kind? plsat.Number|string for set-up times
---@field present? plsat.Bit

---@class plsat.Event
---@field time plsat.Number
---@field change plsat.Number
---@field present? plsat.Bit

---@class plsat.Vehicle
---@field start plsat.Number a place
---@field finish? plsat.Number a place; `start` by default
---@field capacity? plsat.Number|number
---@field window? [plsat.Number, plsat.Number|number] it leaves at the first time or later, and is back by the second
---@field present? plsat.Bit

---@class plsat.RouteVisit
---@field place plsat.Number
---@field demand? plsat.Number
---@field service? plsat.Number how long it takes
---@field window? [plsat.Number, plsat.Number|number] within which the service begins
---@field present? plsat.Bit

---@class plsat.RoutingProblem
---@field distance plsat.Exact[][] by place
---@field time? plsat.Exact[][] `distance` by default
---@field vehicles plsat.Vehicle[]
---@field visits plsat.RouteVisit[]

---@class plsat.Routes
---@field rule plsat.Formula each present visit is on one route, within all limits
---@field distance plsat.Integer
---@field used plsat.Formula[] by vehicle
---@field vehicle plsat.Integer[] by visit; 0 if it is absent
---@field begin plsat.Integer[] by visit
---@field next plsat.Integer[] the successor of each visit, and then the first visit of each vehicle
local Routes = {}

--- For each vehicle, the numbers of its visits in order.
---@param model plsat.Model
---@return integer[][]
function Routes:paths(model) end

---@class plsat.Calendar
local Calendar = {}

--- The task lies inside one period.
---@param start plsat.Number
---@param duration plsat.Number
---@return plsat.Formula
function Calendar:fits(start, duration) end

--- The first time by which that much open time has passed; undefined if there is none.
---@param start plsat.Number
---@param work plsat.Number
---@return plsat.Integer
function Calendar:finish(start, work) end

---@class plsat.Box
---@field x plsat.Number
---@field y plsat.Number
---@field width plsat.Number
---@field height plsat.Number
---@field present? plsat.Bit

---@class plsat.Automaton
---@field start integer|string
---@field accept (integer|string)[]
---@field moves [integer|string, integer, integer|string][] from, value, to

---@class plsat.Graph
local Graph = {}

--- A path joins them, through nodes and edges that hold.
---@param from integer
---@param to integer
---@return plsat.Formula
function Graph:reaches(from, to) end

--- The nodes that hold are in one piece.
---@return plsat.Formula
function Graph:connected() end

---@class plsat.Cnf
---@operator len: integer
local Cnf = {}

---@return plsat.Formula[][]
function Cnf:clauses() end

---@return string
function Cnf:dimacs() end

--- Forgets what `minimize` and `maximize` have bound.
---@return plsat.Cnf self
function Cnf:unbind() end

---@class plsat.Model
---@field [plsat.Bit] boolean
---@field [plsat.Integer] plsat.Exact? nil if it is undefined
local Model = {}

---@param list plsat.Bit[]
---@return (0|1)[]
function Model:bits(list) end

---@param bits plsat.Bit[] least significant first
---@return plsat.Exact
function Model:number(bits) end

--- A copy of a nested table or a pool, with values in place of its formulas and integers.
---@param plan table|plsat.Pool
---@return table saved
---@overload fun(self: plsat.Model, plan: plsat.Formula): boolean
---@overload fun(self: plsat.Model, plan: plsat.Integer): plsat.Exact?
function Model:values(plan) end

---@class plsat.Models
---@overload fun(): plsat.Model?, plsat.Stop?
local Models = {}

---@return "running"|"complete"|plsat.Stop
function Models:status() end

--- Ends the listing, as leaving a `for` does from Lua 5.4 on.
function Models:close() end

--- The iterator of `pareto` and `ranked`.
---@class plsat.Optima: plsat.Models
---@overload fun(): plsat.Value?, plsat.Model|plsat.Stop|nil

---@class plsat.Solver
local Solver = {}

---@param ... plsat.Constraint
---@return plsat.Solver self
function Solver:add(...) end

--- Opens a scope.
---@return plsat.Solver self
function Solver:push() end

--- Takes back what was added since the last `push`.
---@return plsat.Solver self
function Solver:pop() end

---@param options? plsat.CallOptions
---@return plsat.Model?
---@return plsat.Failure?
function Solver:solve(options) end

--- Those of the assumed formulas that made the last call unsatisfiable.
---@return plsat.Formula[]
function Solver:core() end

---@param objective plsat.Objective
---@param options? plsat.OptimiseCallOptions
---@return plsat.Value? best
---@return plsat.Model|plsat.Failure model
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Value? bound nothing is better
function Solver:minimize(objective, options) end

---@param objective plsat.Objective
---@param options? plsat.OptimiseCallOptions
---@return plsat.Value? best
---@return plsat.Model|plsat.Failure model
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Value? bound nothing is better
function Solver:maximize(objective, options) end

---@param problem plsat.MaxSatCall
---@return plsat.Result
function Solver:maxsat(problem) end

---@param over? plsat.Over
---@param options? plsat.CallOptions
---@return plsat.Models
function Solver:models(over, options) end

---@param over? plsat.Over
---@param options? plsat.SampleCallOptions
---@return plsat.Model?
---@return plsat.Failure?
---@overload fun(self: plsat.Solver, options: plsat.SampleCallOptions): plsat.Model?, plsat.Failure?
function Solver:sample(over, options) end

---@param over? plsat.Over
---@param options? plsat.CallOptions
---@return plsat.Exact?
---@return plsat.Stop?
---@overload fun(self: plsat.Solver, options: plsat.CallOptions): plsat.Exact?, plsat.Stop?
function Solver:count_models(over, options) end

---@param list? plsat.Bit[]
---@param options? plsat.CallOptions
---@return plsat.Formula[]?
---@return plsat.Failure?
function Solver:backbone(list, options) end

---@param list (plsat.Number|plsat.Bit)[]
---@param options? plsat.CallOptions
---@return plsat.Domain[]?
---@return plsat.Failure?
function Solver:domains(list, options) end

---@param list (plsat.Number|plsat.Bit)[]
---@param options? plsat.CallOptions
---@return plsat.Domain[]?
---@return plsat.Failure?
function Solver:propagate(list, options) end

---@param objectives plsat.Number[]
---@param options? plsat.CallOptions
---@return plsat.Optima
function Solver:pareto(objectives, options) end

---@param objective plsat.Number
---@param over? plsat.Over
---@param options? plsat.CallOptions
---@return plsat.Optima
function Solver:ranked(objective, over, options) end

--- The names of a minimal conflict with what the solver holds.
---@param named table<string|number, plsat.Constraint>
---@param options? plsat.ExplainCallOptions
---@return (string|number)[]?
---@return "satisfiable"|plsat.Stop|nil
---@return (string|number)[]? so_far if the search for the smallest was cut short
function Solver:explain(named, options) end

--- The names of the lightest set of rules to drop, so that the rest hold with what the solver holds.
---@param named table<string|number, plsat.Constraint>
---@param options? plsat.RelaxCallOptions
---@return (string|number)[]? names
---@return plsat.Model|plsat.Failure model in which just those rules are broken
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Cost? bound no lighter set will do
function Solver:relax(named, options) end

--- The statistics of its last search, and its totals so far.
---@return plsat.SolverStatistics
function Solver:stats() end

--- Frees the solver now.
function Solver:close() end

---@class plsat.Problem
---@field hard plsat.Formula
---@field soft plsat.Soft[]
---@field vars plsat.Formula[]
---@field names table<integer, string> by a variable's number, from the file's comments
---@field shown plsat.Formula[] the variables that the file counts over
---@field format plsat.Format
---@field warnings string[]
local Problem = {}

--- Carries on where a limit stopped the last call.
---@param options? plsat.OptionsWithGoals
---@return plsat.Result
function Problem:solve(options) end

---@class plsat.Output
---@field name string
---@field dimensions? [integer, integer][] of an array: the range of each index

---@class plsat.FlatZincResult
---@field status "optimal"|"feasible"|"unsatisfiable"|"unknown"
---@field model? plsat.Model
---@field objective? plsat.Exact
---@field bound? plsat.Exact nothing is better
---@field reason? plsat.Stop|"assumption"

---@class plsat.FlatZincFloat
---@field numerator plsat.Integer
---@field denominator plsat.Exact|number a float if the scale is below 1 or past 64 bits

---@alias plsat.FlatZincValue plsat.Formula|plsat.Number|plsat.FlatZincFloat|{ ranges: [plsat.Exact, plsat.Exact][] }

---@class plsat.FlatZinc
---@field format "fzn"
---@field hard plsat.Formula
---@field vars table<string, plsat.FlatZincValue|plsat.FlatZincValue[]>
---@field goal "satisfy"|"minimize"|"maximize"
---@field objective? plsat.Integer
---@field search plsat.Stage[]
---@field hint? plsat.Hint
---@field outputs plsat.Output[]
---@field assumption? string the warning that bounds are assumed for a `var int`
---@field warnings string[]
---@field solve fun(self: plsat.FlatZinc, options?: plsat.OptimiseOptions): plsat.FlatZincResult
---@field each_solution fun(self: plsat.FlatZinc, visit: plsat.Visit, options?: plsat.Options): plsat.ListingEnd

---@alias plsat.Visit fun(model: plsat.Model): boolean?
---@alias plsat.ListingEnd "complete"|"assumption"|plsat.Stop

---@class plsat
local plsat = {
  ---@type plsat.Formula
  TRUE = {},
  ---@type plsat.Formula
  FALSE = {},
  ---@type string
  version = "",
}

--- A fresh variable.
---@param name? string
---@return plsat.Formula
function plsat.var(name) end

--- Fresh variables.
---@param count integer
---@param prefix? string
---@return plsat.Formula[]
function plsat.vars(count, prefix) end

--- A table that gives the same variable for the same keys.
---@return plsat.Pool
function plsat.pool() end

---@param value boolean
---@return plsat.Formula
function plsat.const(value) end

--- A table inside the list stands for all of its values, at any depth.
---@param list plsat.Rules
---@return plsat.Formula
function plsat.all(list) end

---@param list plsat.Bit[]
---@return plsat.Formula
function plsat.any(list) end

---@param a plsat.Bit
---@param b plsat.Bit
---@return plsat.Formula
function plsat.xor(a, b) end

---@param a plsat.Bit
---@param b plsat.Bit
---@return plsat.Formula
function plsat.iff(a, b) end

---@param a plsat.Bit
---@param b plsat.Bit
---@return plsat.Formula
function plsat.implies(a, b) end

---@param condition plsat.Bit
---@param consequent plsat.Bit
---@param alternative plsat.Bit
---@return plsat.Formula
---@overload fun(condition: plsat.Bit, consequent: plsat.Number, alternative: plsat.Number): plsat.Integer
function plsat.ite(condition, consequent, alternative) end

--- The graph, for Graphviz.
---@param formula plsat.Bit
---@return string
function plsat.dot(formula) end

---@param k plsat.Number
---@param list plsat.Bit[]
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function plsat.at_most(k, list, options) end

---@param k plsat.Number
---@param list plsat.Bit[]
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function plsat.at_least(k, list, options) end

---@param k plsat.Number
---@param list plsat.Bit[]
---@param options? {encoding: plsat.Encoding}
---@return plsat.Formula
function plsat.exactly(k, list, options) end

--- A fresh integer variable.
---@param low plsat.Exact
---@param high plsat.Exact
---@param name? string
---@return plsat.Integer
---@overload fun(values: plsat.Exact[], name?: string): plsat.Integer
function plsat.int(low, high, name) end

--- Fresh integer variables.
---@param count integer
---@param low plsat.Exact
---@param high plsat.Exact
---@param prefix? string
---@return plsat.Integer[]
function plsat.ints(count, low, high, prefix) end

--- An objective in which each item outweighs all those after it.
---@param list plsat.Number[]
---@return plsat.Lexicographic
function plsat.lexicographic(list) end

--- How many of the formulas hold.
---@param list plsat.Bit[]
---@return plsat.Integer
function plsat.count(list) end

--- A weighted sum.
---@param terms ([plsat.Exact, plsat.Bit|plsat.Number]|plsat.Bit|plsat.Number)[]
---@return plsat.Integer
function plsat.linear(terms) end

---@param bits plsat.Bit[] least significant first
---@return plsat.Integer
function plsat.number(bits) end

---@param a plsat.Number
---@return plsat.Integer
function plsat.abs(a) end

--- The same as `a // b`.
---@param a plsat.Number
---@param b plsat.Number
---@return plsat.Integer
function plsat.div(a, b) end

---@param list plsat.Number[]
---@return plsat.Integer
function plsat.min(list) end

---@param list plsat.Number[]
---@return plsat.Integer
function plsat.max(list) end

---@param list plsat.Number[]
---@return plsat.Formula
function plsat.all_different(list) end

--- The integer `list[index]`.
---@param index plsat.Number out of range, the result is undefined
---@param list plsat.Number[]
---@return plsat.Integer
function plsat.element(index, list) end

--- The integers take the values of one of the tuples.
---@param list plsat.Number[]
---@param tuples plsat.Number[][]
---@return plsat.Formula
function plsat.one_of(list, tuples) end

--- No two tasks that are present run at once.
---@param tasks plsat.Task[]
---@param options? {setup?: table<integer|string, table<integer|string, plsat.Exact>>} by the kinds of two neighbours
---@return plsat.Formula
function plsat.no_overlap(tasks, options) end

--- A level starts at 0, and is within the limits after each time at which it changes.
---@param events plsat.Event[]
---@param least? plsat.Number|number
---@param most? plsat.Number|number
---@return plsat.Formula
function plsat.reservoir(events, least, most) end

--- The total size in each bin, from 1 to `bins`.
---@param bin_of plsat.Number[]
---@param sizes plsat.Number[]
---@param bins integer
---@return plsat.Integer[]
function plsat.loads(bin_of, sizes, bins) end

---@param periods [plsat.Exact, plsat.Exact][] each is open from its first time, up to but not at its second
---@return plsat.Calendar
function plsat.calendar(periods) end

---@param problem plsat.RoutingProblem
---@return plsat.Routes
function plsat.routes(problem) end

--- At no time do the tasks that are present demand more than the capacity.
---@param tasks plsat.Task[]
---@param capacity plsat.Number
---@return plsat.Formula
function plsat.cumulative(tasks, capacity) end

--- No two boxes that are present overlap.
---@param boxes plsat.Box[]
---@return plsat.Formula
function plsat.no_overlap_2d(boxes) end

--- One tour visits every node.
---@param after plsat.Number[] `after[i]` follows i
---@param options? {partial?: boolean} whether `after[i] = i` may skip i
---@return plsat.Formula
function plsat.circuit(after, options) end

--- `f[i] = j` just when `g[j] = i`.
---@param f plsat.Number[]
---@param g plsat.Number[]
---@return plsat.Formula
function plsat.inverse(f, g) end

--- The automaton accepts the list.
---@param list plsat.Number[]
---@param automaton plsat.Automaton
---@return plsat.Formula
function plsat.regular(list, automaton) end

---@param parts {nodes: plsat.Bit[]|integer, edges: [integer, integer, plsat.Bit?][], directed?: boolean}
---@return plsat.Graph
function plsat.graph(parts) end

--- Gives nil and a reason only when it is cut short.
---@param constraint plsat.Constraint
---@param options? plsat.EncodeOptions
---@return plsat.Cnf
---@return plsat.Stop?
function plsat.cnf(constraint, options) end

---@param clauses integer[][]
---@return plsat.Cnf
---@return plsat.Formula[] vars
function plsat.from_dimacs(clauses) end

--- Counts in binary.
---@param unary plsat.Bit[]
---@param binary? plsat.Bit[]
---@return plsat.Formula[] bits least significant first
---@return plsat.Formula adder makes the bits the count
function plsat.sum(unary, binary) end

---@param constraint plsat.Constraint
---@param options? plsat.Options
---@return plsat.Model?
---@return plsat.Failure?
function plsat.solve(constraint, options) end

---@param constraint plsat.Constraint
---@param options? plsat.Options
---@return boolean?
---@return plsat.Stop?
function plsat.sat(constraint, options) end

--- Binds the objective, if the constraint is a cnf.
---@param objective plsat.Objective
---@param constraint plsat.Constraint
---@param options? plsat.OptimiseOptions
---@return plsat.Value? best
---@return plsat.Model|plsat.Failure model
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Value? bound nothing is better
function plsat.minimize(objective, constraint, options) end

--- Binds the objective, if the constraint is a cnf.
---@param objective plsat.Objective
---@param constraint plsat.Constraint
---@param options? plsat.OptimiseOptions
---@return plsat.Value? best
---@return plsat.Model|plsat.Failure model
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Value? bound nothing is better
function plsat.maximize(objective, constraint, options) end

--- Satisfies `phi` and as many of `psis` as possible.
---@param phi plsat.Constraint
---@param psis plsat.Bit[]
---@param options? plsat.OptionsWithGoals
---@return plsat.Model? model
---@return integer|plsat.Failure count
---@return "optimal"|plsat.Stop|nil status
function plsat.partialMaxSat(phi, psis, options) end

--- An incremental session.
---@param options? plsat.OptionsWithGoals
---@return plsat.Solver
function plsat.solver(options) end

--- The names of the built-in solvers.
---@return string[]
function plsat.solvers() end

--- Each assignment of `over`, once. Without it, a variable that has folded away is not listed.
---@param constraint plsat.Constraint
---@param over? plsat.Over
---@param options? plsat.Options
---@return plsat.Models
function plsat.models(constraint, over, options) end

--- How many models `plsat.models` would give.
---@param constraint plsat.Constraint
---@param over? plsat.Over
---@param options? plsat.Options
---@return plsat.Exact?
---@return plsat.Stop?
---@overload fun(constraint: plsat.Constraint, options: plsat.Options): plsat.Exact?, plsat.Stop?
function plsat.count_models(constraint, over, options) end

--- A random model. It is drawn uniformly only with the option `uniform`.
---@param constraint plsat.Constraint
---@param over? plsat.Over
---@param options? plsat.SampleOptions
---@return plsat.Model?
---@return plsat.Failure?
---@overload fun(constraint: plsat.Constraint, options: plsat.SampleOptions): plsat.Model?, plsat.Failure?
function plsat.sample(constraint, over, options) end

--- The names of a minimal conflict.
---@param named table<string|number, plsat.Constraint>
---@param options? plsat.ExplainOptions
---@return (string|number)[]?
---@return "satisfiable"|plsat.Stop|nil
---@return (string|number)[]? so_far if the search for the smallest was cut short
function plsat.explain(named, options) end

--- The names of the lightest set of rules to drop, so that the rest hold.
---@param named table<string|number, plsat.Constraint>
---@param options? plsat.RelaxOptions
---@return (string|number)[]? names
---@return plsat.Model|plsat.Failure model in which just those rules are broken
---@return "optimal"|plsat.Stop|nil status
---@return plsat.Cost? bound no lighter set will do
function plsat.relax(named, options) end

--- The hint that gives each formula and integer of `plan` the value at the same keys of `saved`.
---@param plan table|plsat.Pool|plsat.Formula|plsat.Integer
---@param saved any as `model:values` gave it
---@return plsat.Hint
function plsat.hint(plan, saved) end

--- Those of the list, or their negations, that hold in every model.
---@param constraint plsat.Constraint
---@param list? plsat.Bit[]
---@param options? plsat.Options
---@return plsat.Formula[]?
---@return plsat.Failure?
function plsat.backbone(constraint, list, options) end

--- For each item of the list, the values that it takes in some model.
---@param constraint plsat.Constraint
---@param list (plsat.Number|plsat.Bit)[]
---@param options? plsat.Options
---@return plsat.Domain[]?
---@return plsat.Failure?
function plsat.domains(constraint, list, options) end

--- For each item of the list, the values that propagation leaves it. Some of them may be in no model.
---@param constraint plsat.Constraint
---@param list (plsat.Number|plsat.Bit)[]
---@param options? plsat.Options
---@return plsat.Domain[]?
---@return plsat.Failure?
function plsat.propagate(constraint, list, options) end

--- Each point of the Pareto front of least values, once, with a model.
---@param objectives plsat.Number[]
---@param constraint plsat.Constraint
---@param options? plsat.Options
---@return plsat.Optima
function plsat.pareto(objectives, constraint, options) end

--- Each assignment of `over`, once, from the least value of the objective up.
---@param objective plsat.Number
---@param constraint plsat.Constraint
---@param over? plsat.Over
---@param options? plsat.Options
---@return plsat.Optima
function plsat.ranked(objective, constraint, over, options) end

--- Keeps `hard`, and gives up the least weight of `soft`.
---@param problem plsat.MaxSat
---@return plsat.Result
function plsat.maxsat(problem) end

---@param path string
---@param format? plsat.Format|plsat.ReadOptions
---@return plsat.Problem|plsat.FlatZinc|nil
---@return string? message
function plsat.read(path, format) end

---@param text string
---@param format? plsat.Format|plsat.ReadOptions
---@return plsat.Problem|plsat.FlatZinc|nil
---@return string? message
function plsat.parse(text, format) end

--- The format follows the name.
---@param path string
---@param contents plsat.Problem|plsat.FlatZinc|plsat.Constraint|plsat.Statement
---@param options? plsat.WriteOptions
---@return true?
---@return string? message
function plsat.write(path, contents, options) end

---@class plsat.ModelSize
---@field booleans integer
---@field integers integer
---@field clauses integer
---@field constraints integer
---@field components integer

--- It prints as a table.
---@class plsat.Statistics
---@field seconds number
---@field conflicts integer
---@field before plsat.ModelSize
---@field after plsat.ModelSize
---@field subsolvers {name: string, seconds: number, work: integer, solutions: integer, bounds: integer}[]

---@class plsat.SolverStatistics: plsat.Statistics
---@field variables integer
---@field clauses integer
---@field solves integer

--- The statistics of the last search: the model's size before and after presolve, and what each subsolver did.
---@return plsat.Statistics
function plsat.stats() end

--- Collects garbage, and gives the bytes that plsat then holds.
---@return integer
function plsat.memory() end

return plsat
