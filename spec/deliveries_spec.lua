local plans = require "support.plans"
local shell = require "support.shell"

local SOLOMON = [[
<b>Tom & Co</b>

VEHICLE
NUMBER     CAPACITY
  3         10

CUSTOMER
CUST NO.   XCOORD.   YCOORD.   DEMAND    READY TIME   DUE DATE   SERVICE TIME
    0       0         0          0          0        100          0
    1       3         4          6          0          9          2
    2       6         8          4          0         12          2
    3       0        -5          5         20         30          2
]]

local VRPLIB = [[
NAME : four
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 0 -5
DEMAND_SECTION
1 0
2 6
3 4
4 5
DEPOT_SECTION
 1
 -1
EOF
]]

local EXPLICIT = VRPLIB:gsub("EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW")
  :gsub("NODE_COORD_SECTION.-DEMAND", "EDGE_WEIGHT_SECTION\n5 10 5\n5 9 14\nDEMAND")

local function run(text, rest)
  local folder <close> = shell.folder()
  local path = shell.write(folder / "problem.txt", text)
  return shell.run(("%s examples/deliveries.lua %s %s"):format(shell.lua, path, rest or ""))
end

describe("the example of deliveries", function()
  it("plans its town within the windows and the capacities", function()
    local output = shell.run(shell.lua .. " examples/deliveries.lua examples/deliveries/town.txt 0.3")
    local town = dofile("examples/deliveries/instances.lua").read "examples/deliveries/town.txt"
    local problem, paths = { distance = town.distance, visits = town.customers, vehicles = {} }, {}
    for names in output:gmatch "carries %d+ to ([%d ]+)" do
      paths[#paths + 1], problem.vehicles[#paths + 1] = {}, { start = 1, capacity = 100, window = { 0, 4800 } }
      for name in names:gmatch "%d+" do table.insert(paths[#paths], tonumber(name)) end
    end
    assert.equal(tonumber(output:match "vans drive ([%d.]+)"), plans.distance(problem, paths) / 10)
  end)

  -- One van drives 5 + 5 + 10 for the first two customers, and another 5 + 5 for the third.
  it("reads each format, whatever the line ends", function()
    local timed = VRPLIB:gsub("DEPOT_SECTION", "TIME_WINDOW_SECTION\n1 0 99\n2 0 9\n3 0 12\n4 20 30\n%0")
    for _, text in ipairs { SOLOMON, VRPLIB, EXPLICIT, timed } do
      for _, variant in ipairs { text, "\239\187\191" .. text:gsub("\n", "\t\r\n"), (text:gsub("\n$", "")) } do
        assert.matches("2 vans drive 30, which is the least possible.", run(variant), 1, true)
      end
    end
  end)

  it("draws the routes, and keeps the name as text", function()
    local folder <close> = shell.folder()
    assert.equal(0, (select(2, run(SOLOMON, "1 " .. folder / "a.svg"))))
    local svg = shell.read(folder / "a.svg")
    assert.equal(2, (select(2, svg:gsub("<polygon", ""))))
    assert.equal(3, (select(2, svg:gsub("<circle", ""))))
    assert.matches(">&lt;b&gt;Tom &amp; Co&lt;/b&gt;<", svg, 1, true)
  end)

  it("gives a problem that plsat accepts, or a message, for any damaged file", function()
    local instances, plsat = dofile "examples/deliveries/instances.lua", require "plsat"
    local pieces, refused = { "", "-", "0", "9", ".5", "e400", " ", "\n", ":", "x", "_SECTION\n", "\0" }, 0
    local folder <close> = shell.folder()
    math.randomseed(1)
    for round = 1, 600 do
      local text = ({ SOLOMON, VRPLIB, EXPLICIT })[round % 3 + 1]
      for _ = 1, math.random(3) do
        local at = math.random(#text)
        text = text:sub(1, at - 1) .. pieces[math.random(#pieces)] .. text:sub(at + math.random(0, 3))
      end
      shell.write(folder / "damaged.txt", text)
      local town, why_not = instances.read(folder.path .. "/damaged.txt")
      if town then
        plsat.routes { distance = town.distance, visits = town.customers, vehicles = {} }
      else
        refused = refused + 1
        assert.matches("damaged.txt:", why_not, 1, true)
      end
    end
    assert.is_true(refused > 100 and refused < 590)
  end)

  it("says what is wrong with a file, and where", function()
    for _, case in ipairs {
      { SOLOMON:gsub("  6  ", "six", 1), "problem.txt:10: a number expected, got 'six'" },
      { SOLOMON:gsub(" 30 ", " 10 "), "problem.txt:12: the window closes before it opens" },
      { SOLOMON:gsub("30 +2", "30"), "problem.txt:12: 7 numbers expected, got 6" },
      { VRPLIB:gsub("3 4\n4 5", "3 4"), "problem.txt:11: 4 lines expected, got 3" },
      { VRPLIB:gsub("EUC_2D", "GEO"), "problem.txt:4: 'GEO' is not supported" },
      { VRPLIB:gsub("DEPOT", "BACKHAUL"), "problem.txt:16: BACKHAUL_SECTION is not supported" },
      { EXPLICIT:gsub(" 14", ""), "problem.txt:7: 6 distances expected, got 5" },
      { VRPLIB:gsub("2 6", "2 11"), "No plan serves everyone." },
      { VRPLIB:gsub("CAPACITY", "CAPACTY"), "problem.txt:5: 'CAPACTY' is not supported" },
      { VRPLIB:gsub("CVRP", "OVRP"), "problem.txt:2: 'OVRP' is not supported" },
      { VRPLIB:gsub("DEMAND_SECTION.*", ""), "problem.txt:5: there is no DEMAND_SECTION" },
      { VRPLIB:gsub("DEPOT", "DEMAND"), "problem.txt:16: 'DEMAND_SECTION' comes twice" },
      { SOLOMON:gsub("    0  ", "D0", 1), "problem.txt:9: a number expected, got 'D0'" },
      { SOLOMON:gsub("\n    3  ", "\n2 "), "problem.txt:12: customer 2 is listed twice" },
      { "", "problem.txt: the file is empty" },
    } do
      local _, status, errors = run(case[1])
      assert.equal(1, status)
      assert.matches(case[#case], errors, 1, true)
    end
  end)
end)
