-- A FlatZinc file for every kind of item, for the benchmark of slices. Each is made at a multiple of its usual size.

---@class SliceFile
---@field name string
---@field text fun(scale: number): string

---@param count integer
---@param make string|fun(i: integer): any a format is given the index
---@param separator? string
---@return string
local function joined(count, make, separator)
  local made = {}
  for i = 1, count do made[i] = type(make) == "string" and make:gsub("#", i) or tostring(make(i)) end
  return table.concat(made, separator or ",")
end

---@param count integer
---@param make string|fun(i: integer): any
---@return string
local function list(count, make) return "[" .. joined(count, make) .. "]" end

--- Declares the variables `name1`, `name2` and so on, and the array `name` of them.
---@param name string
---@param count integer
---@param domain string
---@return string
local function variables(name, count, domain)
  local kind = domain == "bool" and "bool" or domain == "float" and "float" or "int"
  return joined(count, ("var %s: %s#;\n"):format(domain, name), "")
    .. ("array [1..%d] of var %s: %s = %s;\n"):format(count, kind, name, list(count, name .. "#"))
end

--- Numbers from 1 to `most` in no simple order, which are the same on every run.
---@param most integer
---@return fun(i: integer): integer
local function scattered(most) return function(i) return i * i % 1000003 * 7919 % most + 1 end end

---@param name string
---@param ... string|integer
---@return string
local function constraint(name, ...) return "constraint " .. name .. "(" .. table.concat({ ... }, ",") .. ");\n" end

---@type SliceFile[]
local files = {}

---@param name string
---@param usual integer
---@param make fun(n: integer): string, string? gives the items, and what follows `solve`
local function add(name, usual, make)
  files[#files + 1] = { name = name, text = function(scale)
    local items, goal = make(math.ceil(usual * scale))
    return items .. "solve " .. (goal or "satisfy") .. ";\n"
  end }
end

add("constraints", 1000, function(n)
  return variables("x", n + 1, "1..9")
    .. joined(n, function(i) return constraint("int_ne", "x" .. i, "x" .. i + 1) end, "")
end)
add("definitions", 1000, function(n)
  return variables("x", n + 1, "0..1000000") .. joined(n, function(i)
    return ("constraint int_plus(x%d, 1, x%d) :: defines_var(x%d);\n"):format(i + 1, i, i)
  end, "")
end)
add("parameters", 10000, function(n) return ("array [1..%d] of int: a = %s;\n"):format(n, list(n, "#")) end)
add("constant_variables", 2000, function(n)
  return ("array [1..%d] of var 1..%d: a = %s;\n"):format(n, n, list(n, "#"))
end)
add("comment", 100000, function(n) return "var bool: b; %" .. ("c"):rep(n) .. "\n" end)
add("set", 2000, function(n)
  local set = "{" .. joined(n, function(i) return 2 * i end) .. "}"
  return ("var %s: x; var 0..%d: y;\n"):format(set, 2 * n) .. constraint("set_in", "y", set)
end)
add("sets", 1000, function(n) return ("array [1..%d] of var set of int: a = %s;\n"):format(n, list(n, "{0,#}")) end)
add("output", 1000, function(n)
  return joined(n, "var bool: b# :: output_var;\n", "")
    .. ("array [1..%d] of var bool: b :: output_array([1..%d]) = %s;\n"):format(n, n, list(n, "b#"))
end)
add("annotations", 1000, function(n) return "var bool: b" .. joined(n, " :: note(#)", "") .. ";\n" end)
add("search", 1000, function(n)
  return variables("x", n, "1..9"),
    ":: seq_search(" .. list(n, "int_search([x#], first_fail, indomain_min, complete)") .. ") satisfy"
end)
add("warm_start", 1000, function(n)
  return variables("x", n, "1..9"), ":: warm_start(x, " .. list(n, scattered(9)) .. ") satisfy"
end)

add("linear", 1000, function(n)
  return variables("x", n, "0..9") .. constraint("int_lin_le", list(n, scattered(99)), "x", 20 * n)
end)
add("clause", 1000, function(n) return variables("b", n, "bool") .. constraint("bool_clause", "b", "[]") end)
add("xor", 1000, function(n) return variables("b", n, "bool") .. constraint("array_bool_xor", "b") end)
add("maximum", 1000, function(n)
  return variables("x", n, "0..99") .. "var 0..99: m;\n" .. constraint("array_int_maximum", "m", "x")
end)
add("power", 10, function(n)
  return variables("x", n, "0..60") .. "var 0..1000000000: p;\n" .. joined(n, "constraint int_pow(3, x#, p);\n", "")
end)
add("element", 1000, function(n)
  return ("var 1..%d: i; var 1..999: x;\n"):format(n)
    .. constraint("array_int_element", "i", list(n, scattered(999)), "x")
end)
add("variable_element", 1000, function(n)
  return variables("x", n, "0..9") .. ("var 1..%d: i;\n"):format(n) .. constraint("array_var_int_element", "i", "x", 4)
end)
add("boolean_element", 1000, function(n)
  return variables("b", n, "bool") .. ("var 1..%d: i;\n"):format(n)
    .. constraint("array_var_bool_element", "i", "b", "b1")
end)
add("unbounded", 500, function(n)
  return variables("x", n + 1, "int") .. constraint("int_le", 0, "x1")
    .. constraint("int_lin_le", list(n + 1, "-1"), "x", 0)
    .. joined(n, function(i) return constraint("int_lt", "x" .. n + 1 - i, "x" .. n + 2 - i) end, ""),
    "minimize x" .. n + 1
end)
add("floats", 500, function(n)
  return variables("x", n, "0..9") .. variables("f", n, "float") .. "var float: cost;\n"
    .. joined(n, "constraint int2float(x#, f#);\n", "")
    .. constraint("float_lin_eq", "[-1.0," .. joined(n, "#.25") .. "]", "[cost," .. joined(n, "f#") .. "]", "0.0"),
    "minimize cost"
end)

add("all_different", 10, function(n)
  return variables("x", n, "1.." .. n) .. constraint("fzn_all_different_int", "x")
end)
add("wide_all_different", 100, function(n)
  return variables("x", n, "1..1000000") .. constraint("fzn_all_different_int", "x")
end)
add("table", 1000, function(n)
  return variables("x", 4, "1..50") .. constraint("plsat_table_int", "x", list(4 * n, scattered(50)))
end)
add("binary_table", 1000, function(n)
  return variables("x", 2, "1..500") .. constraint("plsat_table_int", "x", list(2 * n, scattered(500)))
end)
add("regular", 50, function(n)
  return variables("x", n, "1..5") .. constraint("plsat_regular", "x", n, 5, list(5 * n, scattered(n)), 1, "1.." .. n)
end)
add("circuit", 100, function(n) return variables("x", n, "1.." .. n) .. constraint("plsat_circuit", "x") end)
add("inverse", 100, function(n)
  return variables("f", n, "1.." .. n) .. variables("g", n, "1.." .. n) .. constraint("plsat_inverse", "f", "g")
end)

---@param n integer
---@return string
local function tasks(n) return variables("s", n, "0.." .. 9 * n) .. variables("d", n, "0..5") end

add("disjunctive", 100, function(n) return tasks(n) .. constraint("fzn_disjunctive", "s", "d") end)
add("disjunctive_strict", 100, function(n) return tasks(n) .. constraint("fzn_disjunctive_strict", "s", "d") end)
add("cumulative", 100, function(n)
  return tasks(n) .. variables("p", n, "bool")
    .. constraint("plsat_cumulative", "s", "d", list(n, scattered(4)), 7, "p")
end)
add("diffn", 5, function(n)
  return tasks(n) .. variables("y", n, "0..99") .. constraint("fzn_diffn", "s", "y", "d", "d")
end)
add("diffn_nonstrict", 100, function(n)
  return tasks(n) .. variables("y", n, "0..99") .. constraint("plsat_no_overlap_2d", "s", "y", "d", "d")
end)
add("setup", 100, function(n)
  return tasks(n) .. variables("p", n, "bool")
    .. constraint("plsat_no_overlap_setup", "s", "d", "p", list(n, scattered(9)), 9, list(81, scattered(20)))
end)
add("reservoir", 100, function(n)
  return tasks(n) .. variables("p", n, "bool") .. constraint("plsat_reservoir", "s", "d", "p", 0, n)
end)
add("fits", 100, function(n)
  return ("var 0..%d: s;\n"):format(10 * n) .. constraint("plsat_fits", "s", 3, list(n, "#0"), list(n, "#5"))
end)
add("routes", 5, function(n)
  local distances = ("array [1..%d] of int: m = %s;\n"):format(n * n, list(n * n, scattered(99)))
  return distances .. tasks(n) .. variables("x", n, "1.." .. n + 1) .. ("var 1..%d: first; var 0..%d: total;\n")
    :format(n + 1, 100 * n) .. constraint("plsat_routes", "x", list(n, "1"), "s", list(n, "true"), list(n, "#"), "d",
      "d", "[first]", "[1]", "[1]", list(1, 5 * n .. ""), "[0]", list(1, 200 * n .. ""), "total", n, "m", "m")
end)
add("bin_packing", 10, function(n)
  return variables("x", n, "1.." .. n) .. variables("l", n, "0..99")
    .. constraint("plsat_bin_packing_load", "l", "x", list(n, scattered(50)))
end)
add("global_cardinality", 10, function(n)
  return variables("x", n, "1.." .. n) .. variables("c", n, "0..9")
    .. constraint("plsat_global_cardinality", "x", list(n, "#"), "c")
end)
add("nvalue", 10, function(n) return variables("x", n, "1.." .. n) .. constraint("plsat_nvalue", 3, "x") end)

---@param n integer
---@return string variables
---@return string from
---@return string to
local function graph(n)
  return variables("v", n, "bool") .. variables("e", n, "bool"), list(n, "#"), list(n, scattered(n))
end

add("connected", 100, function(n)
  local declared, from, to = graph(n)
  return declared .. constraint("plsat_connected", from, to, "v", "e")
end)
add("reachable", 100, function(n)
  local declared, from, to = graph(n)
  return declared .. constraint("plsat_reachable", from, to, 1, "v", "e")
end)

files[#files + 1] = { name = "json", text = function(scale)
  local n = math.ceil(1000 * scale)
  return ([[{"variables": {%s}, "arrays": {"x": {"a": %s}}, "output": %s, "solve": {"method": "satisfy"},
    "constraints": [{"id": "int_lin_le", "args": [%s, "x", %d]}, {"id": "set_in", "args": ["x1", {"set": %s}]}]}]])
    :format(joined(n, '"x#": {"type": "int", "domain": [[0, 3], [5, 9]]}'), list(n, '"x#"'), list(n, '"x#"'),
      list(n, scattered(99)), 20 * n, list(n, "[#0, #5]"))
end }

return files
