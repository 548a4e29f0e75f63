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
  if not is_sure or call.cnf then return end -- another model has no values for a cnf's helpers
  if call.session and world.holds_cnf(call.session) then return end
  check(call.hinted[row] or not world.any(world.restrict(call.rows, { { rows = call.hinted } })), "the hint is lost")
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
  if call.session and not call.session.closed and not call.listing then check_core(call) end
end

return questions
