-- Solves a weighted schedule from LuaJIT, with nothing but plsat.h and the shared library, and prints its cost and
-- its starts: luajit ffi_schedule.lua HEADER LIBRARY DURATION:WEIGHT...
local ffi = require "ffi"

local lines = {}
for line in io.lines(arg[1]) do
  if not (line:find "^#" or line == 'extern "C" {' or line == "}") then lines[#lines + 1] = line end
end
ffi.cdef(table.concat(lines, "\n"))
local C = ffi.load(arg[2])

local ctx, count = C.plsat_new(nil, nil), #arg - 2
local function check(is_well) assert(is_well, ffi.string(C.plsat_error(ctx))) end

local tasks, costs = ffi.new("plsat_task[?]", count), ffi.new("plsat_soft[?]", count)
for i = 0, count - 1 do
  local duration, weight = arg[i + 3]:match "(%d+):(%d+)"
  tasks[i].start, tasks[i].duration = C.plsat_int(ctx, 0, 100, nil), C.plsat_constant(ctx, tonumber(duration))
  costs[i].amount, costs[i].weight = C.plsat_add(ctx, tasks[i].start, tasks[i].duration), tonumber(weight)
end

local call = C.plsat_maxsat(ctx, C.plsat_no_overlap(ctx, tasks, count, nil, 0), costs, count)
local status
repeat status = C.plsat_advance(call, 0.001) until status ~= C.PLSAT_RUNNING
check(status == C.PLSAT_OPTIMAL)

local model, start = C.plsat_call_model(call), ffi.new "int64_t[1]"
io.write(ffi.string(C.plsat_call_value_text(call, 0)), ":")
for i = 0, count - 1 do
  check(C.plsat_model_integer(model, tasks[i].start, start) == C.PLSAT_OK)
  io.write(" ", tonumber(start[0]))
end
C.plsat_free(ctx)
