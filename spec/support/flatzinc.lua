-- Random FlatZinc files of one constraint each, and their solutions by brute force. The meanings are
-- those of "The MiniZinc Handbook", and of the decompositions in MiniZinc's library.
local list = require "support.list"
local meanings = require "support.meanings"

local flatzinc = {}
local random = math.random

local function count(truths)
  local total = 0
  for _, truth in ipairs(truths) do total = total + (truth and 1 or 0) end
  return total
end

local function dot(weights, values)
  local total = 0
  for i, value in ipairs(values) do total = total + weights[i] * (value == true and 1 or value or 0) end
  return total
end

local function truncated(x) return x < 0 and math.ceil(x) or math.floor(x) end

local function tasks(s, d, r, present)
  return list(#s, function(i)
    return { start = s[i], duration = d[i], demand = r and r[i], present = not present or present[i] }
  end)
end

local function all_pairs(n, holds)
  for i = 1, n do
    for k = 1, i - 1 do
      if not holds(i, k) then return false end
    end
  end
  return true
end
local function apart(s, d, i, k) return s[i] + d[i] <= s[k] or s[k] + d[k] <= s[i] end

local function graph(from, to, nodes, edges, directed)
  return { nodes = nodes, directed = directed,
    edges = list(#from, function(i) return { from[i], to[i], edges[i] } end) }
end

local function occurrences(x, value) return count(list(#x, function(i) return x[i] == value end)) end

--- Whether each item is in a bin, and `fits(load, limit)` for each bin.
local function packs(limits, bin, sizes, fits)
  for i = 1, #bin do
    if not limits[bin[i]] then return false end
  end
  for b, limit in ipairs(limits) do
    if not fits(dot(sizes, list(#bin, function(i) return bin[i] == b end)), limit) then return false end
  end
  return true
end

-- An argument is b(ool), i(nteger), n(umber), p(lace) or s(et); a capital is an array of those, as long
-- as the others. `E` is an array of constant places, and `T` a table. A predicate's `fixed` has the text of
-- any arguments that follow, and are always the same.
flatzinc.predicates = {
  bool2int = { "bi", function(a, x) return x == (a and 1 or 0) end },
  bool_eq = { "bb", function(a, b) return a == b end },
  bool_not = { "bb", function(a, b) return a ~= b end },
  bool_ne = { "bb", function(a, b) return a ~= b end },
  bool_le = { "bb", function(a, b) return not a or b end },
  bool_lt = { "bb", function(a, b) return not a and b end },
  bool_and = { "bbb", function(a, b, r) return r == (a and b) end, is_reified = true },
  bool_or = { "bbb", function(a, b, r) return r == (a or b) end, is_reified = true },
  bool_xor = { "bbb", function(a, b, r) return r == (a ~= b) end, is_reified = true },
  bool_clause = { "BB", function(a, b) return count(a) > 0 or count(b) < #b end },
  bool_lin_eq = { "NBi", function(a, x, k) return dot(a, x) == k end },
  bool_lin_le = { "NBn", function(a, x, k) return dot(a, x) <= k end },
  array_bool_and = { "Bb", function(a, r) return r == (count(a) == #a) end, is_reified = true },
  array_bool_or = { "Bb", function(a, r) return r == (count(a) > 0) end, is_reified = true },
  array_bool_xor = { "B", function(a) return count(a) % 2 == 1 end },
  array_bool_element = { "pBb", function(i, a, r) return a[i] == r end },
  array_var_bool_element = { "pBb", function(i, a, r) return a[i] == r end },
  int_eq = { "ii", function(a, b) return a == b end },
  int_ne = { "ii", function(a, b) return a ~= b end },
  int_le = { "ii", function(a, b) return a <= b end },
  int_lt = { "ii", function(a, b) return a < b end },
  int_lin_eq = { "NIn", function(a, x, k) return dot(a, x) == k end },
  int_lin_ne = { "NIn", function(a, x, k) return dot(a, x) ~= k end },
  int_lin_le = { "NIn", function(a, x, k) return dot(a, x) <= k end },
  set_in = { "is", function(x, set) return set[x] == true end },
  int_abs = { "ii", function(a, b) return math.abs(a) == b end },
  int_plus = { "iii", function(a, b, c) return a + b == c end },
  int_times = { "iii", function(a, b, c) return a * b == c end },
  int_div = { "iii", function(a, b, c) return b ~= 0 and truncated(a / b) == c end },
  int_mod = { "iii", function(a, b, c) return b ~= 0 and math.fmod(a, b) == c end },
  int_pow = { "iii", function(a, b, c) return (a ~= 0 or b >= 0) and truncated(a ^ b) == c end },
  int_pow_fixed = { "ini", function(a, b, c) return (a ~= 0 or b >= 0) and truncated(a ^ b) == c end },
  int_max = { "iii", function(a, b, c) return math.max(a, b) == c end },
  int_min = { "iii", function(a, b, c) return math.min(a, b) == c end },
  array_int_maximum = { "iI", function(m, x) return #x > 0 and math.max(table.unpack(x)) == m end },
  array_int_minimum = { "iI", function(m, x) return #x > 0 and math.min(table.unpack(x)) == m end },
  array_int_element = { "pNi", function(i, a, x) return a[i] == x end },
  array_var_int_element = { "pIi", function(i, a, x) return a[i] == x end },
  fzn_all_different_int = { "I", function(x) return all_pairs(#x, function(i, k) return x[i] ~= x[k] end) end },
  fzn_disjunctive = { "IP", function(s, d) return meanings.cumulative(tasks(s, d), 1) end },
  fzn_disjunctive_strict = { "IP", function(s, d)
    return all_pairs(#s, function(i, k) return apart(s, d, i, k) end)
  end },
  fzn_cumulative = { "IPPp", function(s, d, r, b) return meanings.cumulative(tasks(s, d, r), b) end },
  fzn_diffn = { "PPIP", function(x, y, w, h)
    return all_pairs(#x, function(i, k) return apart(x, w, i, k) or apart(y, h, i, k) end)
  end },
  plsat_no_overlap = { "IPB", function(s, d, p) return meanings.cumulative(tasks(s, d, nil, p), 1) end },
  plsat_no_overlap_strict = { "IPB", function(s, d, p)
    return all_pairs(#s, function(i, k) return not (p[i] and p[k]) or apart(s, d, i, k) end)
  end },
  plsat_cumulative = { "PPPpB", function(s, d, r, b, p) return meanings.cumulative(tasks(s, d, r, p), b) end },
  plsat_no_overlap_2d = { "PPPP", function(x, y, w, h)
    return meanings.no_overlap_2d(list(#x, function(i)
      return { x = x[i], y = y[i], width = w[i], height = h[i], present = true }
    end))
  end },
  plsat_optional_no_overlap_2d = { "PPPPB", function(x, y, w, h, p)
    return meanings.no_overlap_2d(list(#x, function(i)
      return { x = x[i], y = y[i], width = w[i], height = h[i], present = p[i] }
    end))
  end },
  plsat_no_overlap_setup = { "IPBP", fixed = "2, [0, 2, 1, 3]", function(s, d, p, kinds)
    local given = tasks(s, d, nil, p)
    for i, task in ipairs(given) do task.kind = kinds[i] end
    return meanings.setups(given, { { 0, 2 }, { 1, 3 } })
  end },
  plsat_reservoir = { "PIBii", function(times, changes, p, least, most)
    local events = list(#p, function(i) return { time = times[i], change = changes[i], present = p[i] } end)
    return meanings.reservoir(events, least, most)
  end },
  plsat_fits = { "ii", fixed = "[-3, 1, 2], [0, 2, 5]", function(s, d)
    return meanings.fits({ { -3, 0 }, { 1, 2 }, { 2, 5 } }, s, d)
  end },
  plsat_bin_packing_load = { "IPN", function(loads, bin, sizes)
    return packs(loads, bin, sizes, function(a, b) return a == b end)
  end },
  plsat_bin_packing_capa = { "NPN", function(capacities, bin, sizes)
    return packs(capacities, bin, sizes, function(a, b) return a <= b end)
  end },
  plsat_global_cardinality = { "PEP", function(x, cover, counts)
    return count(list(#cover, function(k) return occurrences(x, cover[k]) == counts[k] end)) == #cover
  end },
  fzn_global_cardinality_low_up = { "PENE", function(x, cover, least, most)
    return count(list(#cover, function(k)
      return occurrences(x, cover[k]) >= least[k] and occurrences(x, cover[k]) <= most[k]
    end)) == #cover
  end },
  plsat_nvalue = { "pI", function(n, x)
    return n == count(list(#x, function(i) return occurrences({ table.unpack(x, 1, i) }, x[i]) == 1 end))
  end },
  plsat_automaton = { "I", fixed = "[0, 1], [1, 1, 2, 2], [-1, -1, 0, 3], [1, 2, 1, 2]", function(x)
    local moves = { { 1, -1, 1 }, { 1, -1, 2 }, { 2, 0, 1 }, { 2, 3, 2 } }
    return meanings.regular(x, { start = 1, accept = { 2 }, moves = moves })
  end },
  plsat_reaches = { "EEBBtnn", function(from, to, nodes, edges, directed, a, b)
    return nodes[a] == true and nodes[b] == true
      and meanings.reaches(graph(from, to, nodes, edges, directed ~= 0), a, b)
  end },
  plsat_circuit = { "P", meanings.circuit },
  plsat_subcircuit = { "P", function(x) return meanings.circuit(x, true) end },
  plsat_inverse = { "PP", meanings.inverse },
  plsat_table_int = { "IT", function(x, flat)
    for row = 0, #x > 0 and #flat // #x - 1 or 0 do
      if table.concat(x, " ") == table.concat(flat, " ", row * #x + 1, (row + 1) * #x) then return true end
    end
    return false
  end },
  plsat_connected = { "EEBB", function(...) return meanings.connected(graph(...)) end },
  plsat_reachable = { "EEnBB", function(from, to, root, nodes, edges)
    local g = graph(from, to, nodes, edges, true)
    return nodes[root] == true
      and count(list(#nodes, function(i) return meanings.reaches(g, root, i) end)) == count(nodes)
  end },
}

-- Past this many rows, an argument is a constant or a variable that there is already.
local MOST_ROWS = 200

--- An argument is its text, and a function that gives its value in a row.
local function new_file()
  local file = { lines = {}, names = {}, domains = {}, rows = 1 }
  local function constant(value) return tostring(value), function() return value end end

  local function variable(declared, values)
    local i = random(#file.names + 1)
    local is_old = file.names[i] and type(file.domains[i][1]) == type(values[1]) and random(4) == 1
    if is_old and declared == "bool" or is_old and file.domains[i].declared == declared then
      return file.names[i], function(row) return row[i] end
    end
    if random(6) == 1 or file.rows * #values > MOST_ROWS then return constant(values[random(#values)]) end
    i = #file.names + 1
    file.names[i], file.domains[i], file.rows, values.declared = "v" .. i, values, file.rows * #values, declared
    file.lines[#file.lines + 1] = ("var %s: v%d :: output_var;"):format(declared, i)
    return file.names[i], function(row) return row[i] end
  end

  local function range(low, high)
    local values = list(high - low + 1, function(i) return low + i - 1 end)
    if #values < 3 or random(3) > 1 then return variable(low .. ".." .. high, values) end
    table.remove(values, 2)
    return variable("{" .. table.concat(values, ",") .. "}", values)
  end

  local makers = {
    b = function() return variable("bool", { false, true }) end,
    i = function() return range(random(-4, 0), random(0, 4)) end,
    p = function(length) return range(random(0, 1), math.max(length, 1) + random(0, 1)) end,
    n = function() return constant(random(-2, 3)) end,
    e = function(length) return constant(random(length)) end,
    t = function() return constant(random(-1, 1)) end,
    s = function()
      local members, set = list(random(0, 4), function() return random(-3, 3) end), {}
      for _, member in ipairs(members) do set[member] = true end
      return "{" .. table.concat(members, ",") .. "}", function() return set end
    end,
  }

  function file.argument(kind, length)
    if makers[kind] then return makers[kind](length) end
    local texts, parts = {}, {}
    for i = 1, kind == "T" and length * random(0, 9) or length do texts[i], parts[i] = makers[kind:lower()](length) end
    local text = "[" .. table.concat(texts, ", ") .. "]"
    if random(2) == 1 then
      local name, type = "a" .. #file.lines, kind == "B" and "var bool" or kind:find "[IP]" and "var int" or "int"
      file.lines[#file.lines + 1], text = ("array [1..%d] of %s: %s = %s;"):format(#texts, type, name, text), name
    end
    return text, function(row) return list(#parts, function(i) return parts[i](row) end) end
  end
  return file
end

local function solutions(file, holds, row, found)
  local domain = file.domains[#row + 1]
  if not domain and holds(row) then
    found[#found + 1] = table.concat(list(#row, function(i) return tostring(row[i]) end), " ")
  end
  for _, value in ipairs(domain or {}) do
    row[#row + 1] = value
    solutions(file, holds, row, found)
    row[#row] = nil
  end
  return found
end

--- Gives the text, the names of its variables, and its sorted solutions. The constraint may be reified,
--- and may be marked as defining any variable.
function flatzinc.random(name)
  local predicate, file, length = flatzinc.predicates[name], new_file(), random(0, 3)
  local suffix = not predicate.is_reified and ({ "_reif", "_imp" })[random(5)] or ""
  local kinds, texts, parts = predicate[1] .. (suffix ~= "" and "b" or ""), {}, {}
  for i = 1, #kinds do texts[i], parts[i] = file.argument(kinds:sub(i, i), length) end
  if predicate.fixed then table.insert(texts, #predicate[1] + 1, predicate.fixed) end

  local defined = file.names[math.max(#file.names - random(0, 2), 1)]
  table.insert(file.lines, ("constraint %s%s(%s)%s;\nsolve satisfy;\n"):format(name, suffix, table.concat(texts, ", "),
    defined and random(4) > 1 and " :: defines_var(" .. defined .. ")" or ""))
  local found = solutions(file, function(row)
    local values = list(#parts, function(i) return parts[i](row) end)
    local holds, claimed = predicate[2](table.unpack(values, 1, #predicate[1])), values[#values]
    return suffix == "" and holds or suffix == "_reif" and holds == claimed
      or suffix == "_imp" and (holds or not claimed)
  end, {}, {})
  table.sort(found)
  return table.concat(file.lines, "\n"), file.names, found
end

--- The sorted solutions that plsat finds for such a file.
function flatzinc.solutions(plsat, problem, names)
  local variables, found = list(#names, function(i) return problem.vars[names[i]] end), {}
  for model in plsat.models(problem.hard, variables) do
    found[#found + 1] = table.concat(list(#names, function(i) return tostring(model[variables[i]]) end), " ")
  end
  table.sort(found)
  return found
end

--- Rewrites a file of `flatzinc.random` in JSON.
function flatzinc.json(text)
  local function value(expression)
    return (expression:gsub("%f[%w][av]%d+", '"%0"')
      :gsub("{(.-)}", function(members) return '{"set": [' .. members:gsub("%-?%d+", "[%0, %0]") .. "]}" end))
  end
  local variables, arrays, outputs = {}, {}, {}
  for domain, name in text:gmatch "var ([^:\n]+): (v%d+)" do
    local ranges = domain:find "^{" and domain:sub(2, -2):gsub("%-?%d+", "[%0, %0]")
      or "[" .. domain:gsub("%.%.", ", ") .. "]"
    outputs[#outputs + 1] = value(name)
    variables[#outputs] = ('"%s": {"type": %s}'):format(name,
      domain == "bool" and '"bool"' or '"int", "domain": [' .. ranges .. "]")
  end
  for name, items in text:gmatch "(a%d+) = (%b[])" do
    arrays[#arrays + 1] = ('"%s": {"a": %s}'):format(name, value(items))
  end
  local name, given = text:match "constraint ([%w_]+)(%b())"
  local defined = text:match "defines_var%((.-)%)"
  return ('{"constraints": [{"id": "%s", "args": [%s]%s}],\n"arrays": {%s},\n"variables": {%s},\n"output": [%s],\n%s}')
    :format(name, value(given:sub(2, -2)), defined and ', "defines": ' .. value(defined) or "",
      table.concat(arrays, ",\n"), table.concat(variables, ",\n"), table.concat(outputs, ", "),
      '"solve": {"method": "satisfy"}, "version": "1.0"')
end

flatzinc.names = {}
for name in pairs(flatzinc.predicates) do table.insert(flatzinc.names, name) end
table.sort(flatzinc.names)

return flatzinc
