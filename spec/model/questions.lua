-- What the steps that ask questions share.
local calling = require "model.calling"
local world = require "model.world"

local questions = {}
local check, pick = world.check, world.pick

--- Sets `hinted`: the rows that agree with the hint.
local function add_hint(call, step)
  local model = step.old_model and pick(world.models, step.old_model)
  if model then
    call.options.hint, call.hinted = model.value, { [model.row] = true }
  elseif step.hint then
    local parts = world.picks(world.formulas, step.hint)
    call.options.hint = world.values(parts)
    for i, integer in ipairs(world.picks(world.integers, step.hinted_numbers)) do
      local value = integer.rows[step.hinted_numbers[i] * 7 % world.ROWS + 1] or 0
      table.insert(call.options.hint, { integer.value, value })
      table.insert(parts, { rows = world.tabulate(function(row) return integer.rows[row] == value end) })
    end
    call.hinted = world.restrict(world.everywhere, parts)
  end
end

--- If a solution agrees with the hint, so does the model. A shrunk tuning table gives up on a hint
--- early, unless it is a whole model.
function questions.check_hint(call, row)
  local is_sure = call.hinted and (not world.is_tuned or type(call.options.hint) ~= "table")
  if not is_sure or call.cnf or call.secret then return end -- another model has no values for a cnf's helpers
  if call.session and world.holds_cnf(call.session) then return end
  check(call.hinted[row] or not world.any(world.restrict(call.rows, { { rows = call.hinted } })), "the hint is lost")
end

--- The call's check knows a secret formula, which its rows then have to satisfy. A rejection by `false` is of the
--- problem's variables, so the problem is made to mention them all.
local function add_check(call, step)
  local secret, count = pick(world.formulas, step.secret), 0
  call.secret, call.given_rows = secret, world.restrict(call.given_rows, { secret })
  if step.verdict == "false" or step.verdict == "either" then
    call.options.assume = table.move(world.every_variable, 1, #world.every_variable, #call.assumed + 1,
      call.options.assume or {})
  end
  function call.options.check(model)
    local row = world.row_of(model)
    for _, part in ipairs(call.assumed) do check(part.rows[row], "the check is given row %d", row) end
    count = count + 1
    if step.verdict == "yield" and call.pause then pcall(coroutine.yield) end -- if it can
    if step.verdict == "raise" and count == 3 then calling.raise() end
    if secret.rows[row] then return count % 2 == 0 or nil end
    return step.verdict ~= "false" and (step.verdict ~= "either" or count % 2 == 0) and secret.value
  end
end

--- A call on a constraint or, if `sessions`, perhaps on one of those. Its `rows` are the solutions.
function questions.prepare(step, sessions)
  local session = sessions and step.on == "session" and pick(world.sessions, step.which)
  if session and session.external then step.conflicts = nil end
  local call = calling.new(step, true)
  if session then
    call.session, call.owner, call.given_rows = session, session, world.session_rows(session)
  else
    local given = world.constraint(step.on, step.which)
    call.constraint, call.cnf, call.given_rows = given.value, given.cnf, given.rows
    call.version = given.cnf and given.cnf.version
    calling.solver_options(step, call.options)
  end
  if step.secret then add_check(call, step) end
  call.rows = world.restrict(call.given_rows, call.assumed)
  add_hint(call, step)
  return call
end

-- After running out of memory a call starts again, and then sees the cnf as it has become.
function questions.run(call, action, verify)
  calling.run(call, action, function(...)
    local restarted = call.cnf and call.cnf.version ~= call.version
      and call.explains "not enough memory (the host's limit"
    if not restarted then verify(...) end
  end)
end

--- The step's formulas and integers, and for each row a string of their values.
function questions.projection_of(step)
  local over = world.picks(world.formulas, step.over)
  table.move(world.picks(world.integers, step.numbers), 1, #(step.numbers or {}), #over + 1, over)
  return world.values(over), world.tabulate(function(row)
    local key = ""
    for _, part in ipairs(over) do key = key .. tostring(part.rows[row]) .. " " end
    return key
  end)
end

function questions.check_model(call, model)
  local row = world.row_of(model)
  check(call.rows[row], "row %d is no solution", row)
  table.insert(world.models, { value = model, row = row })
  return row
end

local function check_core(call)
  local blamed = {}
  for i, f in ipairs(world.unlimited(call.session.value.core, call.session.value)) do
    for _, part in ipairs(call.assumed) do blamed[i] = rawequal(part.value, f) and part or blamed[i] end
    check(blamed[i], "the core has %s, which was not assumed", f)
  end
  check(not world.any(world.restrict(call.given_rows, blamed)), "the core is no conflict")
end

function questions.check_failure(call, reason)
  if calling.stopped(call, reason) then return end
  check(reason == "unsatisfiable" and not world.any(call.rows), "wrongly '%s'", reason)
  -- A call that has its answer already may still give it after its session was closed.
  if call.session and not call.session.closed and not call.listing and not call.secret then check_core(call) end
end

return questions
