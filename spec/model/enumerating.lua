-- The steps that list, count and sample models.
local calling = require "model.calling"
local plsat = require "plsat"
local questions = require "model.questions"
local world = require "model.world"

local steps = {}
local check, pick, picks, values = world.check, world.pick, world.picks, world.values
local prepare, check_model, projection_of = questions.prepare, questions.check_model, questions.projection_of

local function count_models(session)
  local fresh <close>, count = plsat.solver(), 0
  for _, scope in ipairs(session.scopes) do fresh:add(table.unpack(values(scope))) end
  local listing = fresh:models()
  for _ in listing do count = count + 1 end
  return listing:status() == "complete" and count or nil
end

-- Which variables a formula mentions depends on what folds away, so brute force cannot say. But a
-- session's past must not matter. A cnf's helpers, and its later bindings, would blur the comparison.
local function check_default_projection(session)
  if world.holds_cnf(session) then return end
  local listing, count = session.value:models(), 0
  for _ in listing do count = count + 1 end
  local expected = listing:status() == "complete" and count_models(session)
  check(not expected or count == expected, "%d models, but %s in a fresh session", count, expected)
  local counted = expected and session.value:count_models()
  check(not counted or counted == expected, "%s models are listed, but %s are counted", expected, counted)
end

function steps.models(step)
  if step.solver == "external" then step.solver = nil end
  local call = prepare(step, true)
  local session = call.session
  if session and session.external then return end
  if session and world.obstacle(session) then
    return world.refuses(world.obstacle(session), session.value.models, session.value)
  end
  if not step.over then return session and world.unlimited(check_default_projection, session) end

  local over, keys = projection_of(step)
  local ok, iterator = world.attempt(function()
    if session then return session.value:models(over, call.options) end
    return plsat.models(call.constraint, over, call.options)
  end)
  local listing = { value = iterator, call = call, keys = keys, seen = {}, own = {} }
  if ok then table.insert(world.listings, listing) end
end

-- Its session may change between steps, so each is judged by what holds as it starts.
local function next_model(listing)
  if listing.ended then return check(listing.value() == nil, "a model after the end") end
  local call = setmetatable({ listing = listing }, { __index = listing.call })
  call.owner = call.session or listing.own
  if call.session then
    call.rows = world.restrict(world.restrict(world.session_rows(call.session), call.assumed), { call.secret })
  end
  -- The host's maximum timeout can strike once a model has been found.
  function call.on_error(message) listing.may_skip = listing.may_skip or tostring(message):find "timeout" end

  calling.run(call, listing.value, function(model, reason)
    if model then
      local key = listing.keys[check_model(call, model)]
      check(not listing.seen[key], "listed twice: %s", key)
      listing.seen[key] = true
      return
    end
    listing.ended = true
    if reason or listing.closed then
      return check(not reason or calling.stopped(call, reason), "ended by %s", reason)
    end
    for row, holds in ipairs(listing.may_skip and {} or call.rows) do
      check(not holds or listing.seen[listing.keys[row]], "never listed: %s", listing.keys[row])
    end
    check(listing.value:status() == "complete", "its status is %s", listing.value:status())
  end)
end

function steps.next_models(step)
  local listing = pick(world.listings, step.which)
  for _ = 1, listing and step.count or 0 do next_model(listing) end
end

function steps.end_models(step)
  local listing = pick(world.listings, step.which)
  if not listing then return end
  if step.which % 2 == 0 or _VERSION < "Lua 5.4" then
    listing.value:close()
  else
    local _ <close> = listing.value
  end
  listing.ended, listing.closed = true, true
end

function steps.count_models(step)
  local call, over, keys = prepare(step, true), projection_of(step)
  local seen, expected = {}, 0
  for row, holds in ipairs(call.rows) do
    if holds and not seen[keys[row]] then seen[keys[row]], expected = true, expected + 1 end
  end
  questions.run(call, function()
    if call.session then return call.session.value:count_models(over, call.options) end
    return plsat.count_models(call.constraint, over, call.options)
  end, function(count, reason)
    if not count then return check(calling.stopped(call, reason), "no count, for the reason %s", reason) end
    check(count == expected, "%s models, not %d", count, expected)
    if count == 0 then questions.check_failure(call, "unsatisfiable") end
  end)
end

function steps.sample(step)
  if step.solver == "external" then step.solver = nil end
  local call, over = prepare(step, true), step.over and projection_of(step)
  if call.session and call.session.external then return end
  call.options.seed, call.options.weights = step.seed, {}
  for i, part in ipairs(picks(world.formulas, step.of)) do
    call.options.weights[i] = { part.value, pick({ 0, 0.1, 1, 9, math.huge }, step.of[i]) }
  end
  if step.uniform then call.options.uniform, call.options.weights, call.options.hint = true, nil, nil end
  questions.run(call, function()
    if call.session then return call.session.value:sample(over, call.options) end
    return plsat.sample(call.constraint, over, call.options)
  end, function(model, reason)
    if model then check_model(call, model) else questions.check_failure(call, reason) end
  end)
end

return steps
