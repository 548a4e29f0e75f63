local flatzinc = require "support.flatzinc"
local plsat = require "plsat"
local shell = require "support.shell"

local SHOP = [[{
  "variables": {
    "same": { "type": "int", "rhs": "n" },
    "n": { "type": "int", "domain": [ [0, 2], [5, 6], [9000000000, 9000000009] ] },
    "open": { "type": "bool", "domain": [ [true, true] ], "introduced": true },
    "f": { "type": "float", "domain": [ [0, 7.5] ], "defined": true },
    "worth": { "type": "float", "rhs": null },
    "none": { "type": "set of int", "domain": [] }
  },
  "arrays": { "prices": { "a": [1.25, -1] }, "row": { "a": ["same", 3], "ann": [{ "string": "a \" ]" }] } },
  "constraints": [
    { "id": "int2float", "args": ["n", "f"], "defines": "f" },
    { "id": "float_lin_eq", "args": ["prices", ["f", "worth"], 0.0], "ann": ["domain"], "defines": ["worth"] },
    { "id": "set_in_reif", "args": ["same", { "set": [ [1, 1], [3, 5] ] }, "open"] }
  ],
  "output": ["row", "worth", "none"],
  "solve": { "method": "maximize", "objective": "worth",
    "ann": [{ "id": "int_search", "args": [ ["n"], "input_order", "indomain_min", "complete"] }] },
  "version": "1.0"
}]]

describe("FlatZinc in JSON", function()
  it("has the solutions that brute force finds, for every predicate", function()
    math.randomseed(1)
    for _, name in ipairs(flatzinc.names) do
      for _ = 1, 10 do
        local text, names, expected = flatzinc.random(name)
        local json = flatzinc.json(text)
        assert.same(expected, flatzinc.solutions(plsat, assert(plsat.parse(json)), names), json)
      end
    end
  end)

  it("is solved by the command, which knows it by its content", function()
    local folder <close> = shell.folder()
    local solutions = ("worth = %s;\nnone = {};\nrow = array1d(1..2, [%d, 3]);\n----------\n"):rep(2)
    assert.same({ solutions:format("1.25", 1, "6.25", 5) .. "==========\n", 0, "" },
      { shell.run(shell.plsat .. " -i " .. shell.write(folder / "shop.json", SHOP)) })
    assert.matches("^worth = 6.25;", (shell.run(shell.plsat .. " " .. folder / "shop.json")))
  end)

  it("keeps the holes of a domain that is too wide to list", function()
    local problem = assert(plsat.parse [[{"variables": {"x": {"type": "int", "domain": [ [1, 2], [70, 900000000000] ]}},
      "constraints": [{"id": "int_le", "args": [3, "x"]}], "solve": {"method": "minimize", "objective": "x"}}]])
    assert.equal(70, problem:solve().objective)
  end)

  it("is refused with the line and the cause", function()
    for _, case in ipairs {
      { '"type": "int", "rhs"', '"type": "text", "rhs"',
        "3: 'bool', 'int', 'float' or 'set of int' expected for the type of 'same'" },
      { "[5, 6]", "[5]", "4: ranges of whole numbers, as in [[1, 3], [5, 5]], expected for 'domain'" },
      { '"defined": true', '"type": "int"', "6: the key 'type' is given twice in the variable 'f'" },
      { '"domain": [] ', '"domain": [ [1, 2] ]',
        "8: set variables are not supported; 'minizinc --solver plsat' rewrites them" },
      { '"a": [1.25, -1]', '"a": 1', "10: a JSON list expected for 'a'" },
      { '["n", "f"]', '["m", "f"]', "12: 'm' has not been declared" },
      { '["n", "f"]', '[null, "f"]', "12: a value expected, got null" },
      { '["n", "f"]', '["n" "f"]', "12: ',' or ']' expected, got '\"f\"],'" },
      { '"id": "int2float"', '"id": 2', "12: a JSON string expected for 'id'" },
      { '{ "set"', '{ "bag"', "14: a JSON object with 'set', 'string' or 'id' expected for a value" },
      { '["row",', '["column",', "16: the output 'column' has not been declared" },
      { '"maximize"', '"max"', "17: 'satisfy', 'minimize' or 'maximize' expected for 'method'" },
      { '"objective"', '"goal"', "17: 'maximize' needs an 'objective'" },
      { '"solve"', '"goal"', "20: the JSON has no 'solve', so it is not FlatZinc" },
      { '"version": "1.0"', '"output": []', "19: the JSON has 'output' twice" },
      { '"1.0"', ("["):rep(200), "19: an expression is nested too deeply" },
    } do
      local first, last = SHOP:find(case[1], 1, true)
      local text = SHOP:sub(1, first - 1) .. case[2] .. SHOP:sub(last + 1)
      assert.same({ nil, "(text):" .. case[3] }, { plsat.parse(text) })
    end
  end)

  it("is solved or refused with its line, whatever value is put in the place of another", function()
    local values = { "0", "-1", "2.5", "true", "null", '"n"', '"f"', '"row"', '"none"', '"open"', '"prices"',
      "[]", "{}", '["n"]', "[[1, 2]]", '[["n", 2]]', '{"set": []}', '{"id": "f"}', "9223372036854775807",
      "1e300", '"int"', '"float"' }
    math.randomseed(1)
    for _ = 1, 3000 do
      local pattern = ({ '"[%w_ ]+"', "%-?[%d.]+", "%[[^][]*%]", "{[^{}]*}" })[math.random(4)]
      local left = math.random(select(2, SHOP:gsub(pattern, "")))
      local text = SHOP:gsub(pattern, function()
        left = left - 1
        return left == 0 and values[math.random(#values)]
      end)
      local ok, problem, why = pcall(plsat.parse, text)
      assert.is_truthy(ok and (problem or why:find "^%(text%):%d+: "), tostring(problem) .. text)
      assert.is_true(not problem or problem:solve { conflicts = 50 }.status ~= nil)
    end
  end)
end)
