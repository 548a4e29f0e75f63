local plsat = require "plsat"

describe("the paper", function()
  local X, Y, Z = plsat.var "X", plsat.var "Y", plsat.var "Z"
  local unary = { X + Y, X * Y, X:iff(Y), X ~ Y }

  it("has no fewer clauses for its two cnf queries", function()
    assert.is_true(#plsat.cnf(X:iff(Y)) <= 3)
    assert.is_true(#plsat.cnf(X * Y + -X * Z) <= 6)
  end)

  it("gives Table 1", function()
    local bits, psi = plsat.sum(unary)
    for _, row in ipairs {
      { 0, 0, { 0, 0, 1, 0 }, { 1, 0, 0 } },
      { 0, 1, { 1, 0, 0, 1 }, { 0, 1, 0 } },
      { 1, 0, { 1, 0, 0, 1 }, { 0, 1, 0 } },
      { 1, 1, { 1, 1, 1, 0 }, { 1, 1, 0 } },
    } do
      local fixed = psi * X:iff(row[1]) * Y:iff(row[2])
      local model = plsat.solve(plsat.cnf(fixed))
      assert.same(row[3], model:bits(unary))
      assert.same(row[4], model:bits(bits))
      assert.equal(3, #plsat.backbone(fixed, bits))
    end
  end)

  it("solves X==Y, and sat binds nothing", function()
    local cnf = plsat.cnf(X:iff(Y))
    assert.same({ 0, 0 }, plsat.solve(cnf):bits { X, Y })
    assert.is_true(plsat.sat(cnf))
    assert.same({ 1, 1 }, plsat.solve(cnf, { assume = { X } }):bits { X, Y })
  end)

  it("solves a sum, free and against given bits", function()
    local bits, psi = plsat.sum(unary)
    local model = plsat.solve(plsat.cnf(psi))
    assert.equal(({ 1, 2, 2, 3 })[model:number { X, Y } + 1], model:number(bits))
    local _, two = plsat.sum(unary, { 0, 1, 0 })
    assert.is_true(plsat.solve(plsat.cnf(two))[X ~ Y])
  end)

  it("maximises the sum to three, and solve then gives X = Y = 1", function()
    local bits, psi = plsat.sum(unary)
    local cnf = plsat.cnf(psi)
    assert.equal(3, (plsat.maximize(bits, cnf)))
    local model = plsat.solve(cnf)
    assert.same({ 1, 1, 0 }, model:bits(bits))
    assert.same({ 1, 1 }, model:bits { X, Y })
    assert.is_false(plsat.sat(cnf, { assume = { -X } }))
  end)

  it("satisfies four of the seven in partial MaxSAT", function()
    local model, count = plsat.partialMaxSat(X + Y, { X * Y, X:iff(Y), X ~ Y, -X + Y, -X, -Y, X })
    assert.equal(4, count)
    assert.same({ 1, 1 }, model:bits { X, Y })
    assert.same({ nil, "unsatisfiable" }, { plsat.partialMaxSat(X * -X, { Y }) })
  end)
end)
