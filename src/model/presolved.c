#include "model/presolved.h"

#include "base/task.h"
#include "base/tuning.h"

static void add_size(model_size *size, const instance *p) {
  size->booleans += p->variables;
  size->clauses += p->hard.count + p->soft.count;
  size->constraints += p->rows.size;
  if (!p->program) return;
  size->integers += p->program->variables.size;
  for (size_t i = 0; i < p->program->constraints.size; i++)
    size->constraints += p->program->constraints.at[i].role == ROLE_ENFORCED;
}

model_size pl_size_of_instance(const instance *p) {
  model_size size = {.components = 1};
  add_size(&size, p);
  return size;
}

static void presolve_block(context *ctx, presolved_model *m, block *b, const instance *p,
                           const uint8_t *witness) {
  b->values = NEW(ctx, uint8_t, (size_t)p->variables + 1);
  if (!b->values) return;
  for (uint32_t v = 1; witness && v <= p->variables; v++) b->values[v] = witness[v];
  pl_simplify(ctx, p, witness ? b->values : NULL, &b->reduced);
  m->is_refuted |= b->reduced.refuted;
  m->offset += p->offset + b->reduced.cost;
  m->before.components = 1;
  add_size(&m->before, p);
  for (size_t i = 0; i < b->reduced.components.size; i++) {
    add_size(&m->after, &b->reduced.components.at[i].problem);
    m->size += pl_component_size(&b->reduced.components.at[i]);
  }
  m->after.components += b->reduced.components.size;
}

void pl_presolve_instance(context *ctx, presolved_model *m, const instance *given,
                          const uint8_t *witness) {
  if (EXTEND(ctx, m->blocks, 1)) presolve_block(ctx, m, m->blocks.at, given, witness);
}

void pl_presolve_whole(context *ctx, presolved_model *m, const formulation *given) {
  m->whole = pl_formulation_copy(ctx, given);
  if (!pl_is_steered(given) && !pl_skips_step(ctx, STEP_SUBSTITUTION))
    pl_substitute_variables(ctx, &m->whole, &m->definitions);
}

void pl_presolve_blocks(context *ctx, presolved_model *m, bool bit_blasts, encoding preferred) {
  const bool is_strict = pl_is_steered(&m->whole);
  formulation whole = pl_formulation_copy(ctx, &m->whole);
  if (!is_strict && !pl_skips_step(ctx, STEP_SPLIT))
    pl_split_formulas(ctx, &whole, &m->formulations);
  else if (PUSH(ctx, m->formulations, whole))
    whole = (formulation){0};
  pl_formulation_free(ctx, &whole);
  m->before.integers = m->before.constraints = m->definitions.size;

  EXTEND(ctx, m->blocks, m->formulations.size);
  for (size_t i = 0; i < m->blocks.size && pl_ok(ctx) && !m->is_refuted; i++) {
    block *const b = &m->blocks.at[i];
    const formulation *const f = &m->formulations.at[i];
    pl_encode_problem(ctx, &b->encoded, f, bit_blasts || !(is_strict || pl_has_integers(ctx, f)),
                      preferred);
    presolve_block(ctx, m, b, &b->encoded.instance, NULL);
    for (size_t k = 0; k < b->reduced.components.size; k++) {
      b->reduced.components.at[k].source = f;
      b->reduced.components.at[k].encoder = &b->encoded.encoder;
    }
    pl_instance_free(ctx, &b->encoded.instance);
  }
}

void pl_presolved_free(context *ctx, presolved_model *m) {
  for (size_t i = 0; i < m->blocks.size; i++) {
    pl_simplified_free(ctx, &m->blocks.at[i].reduced);
    pl_encoded_free(ctx, &m->blocks.at[i].encoded);
    pl_free(ctx, m->blocks.at[i].values);
  }
  for (size_t i = 0; i < m->formulations.size; i++)
    pl_formulation_free(ctx, &m->formulations.at[i]);
  RELEASE(ctx, m->blocks, m->formulations);
  pl_formulation_free(ctx, &m->whole);
  pl_definitions_free(ctx, &m->definitions);
}

static void decode_block(context *ctx, const block *b, model *out) {
  const encoder *const e = &b->encoded.encoder;
  for (size_t i = 0; i < e->variables.size; i++)
    pl_model_set(out, pl_node(ctx, e->variables.at[i])->key,
                 pl_holds(b->values, pl_literal_of(e, e->variables.at[i])));
  for (size_t i = 0; i < e->integers.size; i++)
    pl_model_set(out, pl_node(ctx, e->integers.at[i].variable)->key,
                 pl_decode_integer(e, e->integers.at[i], b->values, b->numbers));
  pl_spend(ctx, e->variables.size + 4 * e->integers.size);
}

model *pl_postsolve(context *ctx, const presolved_model *m) {
  size_t booleans = 0, integers = m->definitions.size;
  for (const block *b = m->blocks.at; b < m->blocks.at + m->blocks.size; b++) {
    const encoder *const e = &b->encoded.encoder;
    for (size_t i = 0; i < e->variables.size; i++)
      booleans += pl_holds(b->values, pl_literal_of(e, e->variables.at[i]));
    integers += e->integers.size;
  }
  model *const out = pl_model_new(ctx, booleans + integers, integers > 0);
  for (size_t i = 0; out && i < m->blocks.size; i++) decode_block(ctx, &m->blocks.at[i], out);
  if (out) pl_restore_definitions(m, out);
  return out;
}

void pl_restore_definitions(const presolved_model *m, model *values) {
  context *const ctx = values->object.ctx;
  for (size_t i = m->definitions.size; i-- && pl_ok(ctx);) {
    const definition d = m->definitions.at[i];
    const uint64_t value = (uint64_t)pl_evaluate_integer(values, d.value);
    pl_model_set(values, pl_node(ctx, d.variable)->key, value);
  }
}
