#include "terms.h"

int below(universe *u, int limit) { return random_below(&u->random, limit); }

term *term_new(universe *u, uint64_t handle) {
  if (!plsat_is_valid(handle)) check_failed(__FILE__, __LINE__, plsat_error(u->ctx));
  term *const t = calloc(1, sizeof *t);
  term **const made = realloc((void *)u->made, (u->made_count + 1) * sizeof *made);
  CHECK(t && made);
  t->handle = handle;
  u->made = made;
  return made[u->made_count++] = t;
}

universe universe_new(uint64_t seed) {
  static const int64_t scattered[] = {3, -1, 1, 2};
  universe u = {plsat_new(NULL, NULL), seed};
  plsat_formula v[VARIABLES];
  CHECK(plsat_vars(u.ctx, VARIABLES, "p", v) == PLSAT_OK);
  for (int i = 0; i < VARIABLES; i++) {
    term *const t = term_new(&u, v[i]);
    EACH_ROW(r) t->at[r] = r >> i & 1;
    u.booleans[i] = t;
  }
  term *const a = term_new(&u, plsat_int(u.ctx, 1, 3, "a"));
  term *const b = term_new(&u, plsat_int(u.ctx, 0, 3, "b"));
  term *const c = term_new(&u, plsat_int_among(u.ctx, scattered, 4, "c"));
  EACH_ROW(r) a->at[r] = 1 + r / 128, b->at[r] = r / 32 % 4, c->at[r] = scattered[r / 8 % 4];
  u.integers[0] = a, u.integers[1] = b, u.integers[2] = c;
  return u;
}

void universe_free(universe *u) {
  while (u->made_count) free(u->made[--u->made_count]);
  free((void *)u->made);
  plsat_free(u->ctx);
}

int row_of(const universe *u, plsat_model *m) {
  plsat_formula booleans[VARIABLES];
  plsat_integer integers[VARIABLES];
  uint8_t bits[VARIABLES];
  int64_t values[VARIABLES];
  for (int i = 0; i < VARIABLES; i++)
    booleans[i] = formula(u->booleans[i]), integers[i] = u->integers[i]->handle;
  CHECK(plsat_model_bits(m, booleans, VARIABLES, bits) == PLSAT_OK);
  CHECK(plsat_model_values(m, integers, VARIABLES, values) == PLSAT_OK);
  EACH_ROW(r) {
    bool agrees = true;
    for (int i = 0; i < VARIABLES; i++)
      agrees &= u->booleans[i]->at[r] == bits[i] && u->integers[i]->at[r] == values[i];
    if (agrees) return r;
  }
  check_failed(__FILE__, __LINE__, "a value is outside its domain");
}

const term *random_leaf(universe *u, int least) {
  if (below(u, 4)) return u->integers[below(u, VARIABLES)];
  const int value = least + below(u, 4 - least);
  term *const t = term_new(u, plsat_constant(u->ctx, value));
  EACH_ROW(r) t->at[r] = value;
  return t;
}

// Returns from the enclosing function with a term, whose value in the row `r` is `value`.
#define RETURN_TERM(handle, value)                                                                 \
  do {                                                                                             \
    term *const made = term_new(u, handle);                                                        \
    EACH_ROW(r) made->at[r] = (value);                                                             \
    return made;                                                                                   \
  } while (0)
#define A (a->at[r])
#define B (b->at[r])
#define C (c->at[r])
#define IF_DEFINED(value) (A == UNDEFINED || B == UNDEFINED ? UNDEFINED : (value))

static int64_t floor_of(int64_t a, int64_t b) { return a / b - (a % b && (a < 0) != (b < 0)); }

static const term *random_arithmetic(universe *u, int depth) {
  plsat_context *const ctx = u->ctx;
  const term *const a = random_integer(u, depth), *const b = random_integer(u, depth);
  const plsat_integer x = a->handle, y = b->handle;
  switch (below(u, 11)) {
  case 0: RETURN_TERM(plsat_add(ctx, x, y), IF_DEFINED(A + B));
  case 1: RETURN_TERM(plsat_sub(ctx, x, y), IF_DEFINED(A - B));
  case 2: RETURN_TERM(plsat_mul(ctx, x, y), IF_DEFINED(A * B));
  case 3: RETURN_TERM(plsat_div(ctx, x, y), IF_DEFINED(B ? floor_of(A, B) : UNDEFINED));
  case 4: RETURN_TERM(plsat_mod(ctx, x, y), IF_DEFINED(B ? A - B * floor_of(A, B) : UNDEFINED));
  case 5: RETURN_TERM(plsat_neg(ctx, x), A == UNDEFINED ? A : -A);
  case 6: RETURN_TERM(plsat_abs(ctx, x), A == UNDEFINED || A > 0 ? A : -A);
  case 7: RETURN_TERM(plsat_min(ctx, INTEGERS(x, y)), IF_DEFINED(A < B ? A : B));
  case 8: RETURN_TERM(plsat_max(ctx, INTEGERS(x, y)), IF_DEFINED(A > B ? A : B));
  case 9: RETURN_TERM(plsat_linear(ctx, NULL, INTEGERS(x, y, x)), IF_DEFINED(A + B + A));
  default:
    RETURN_TERM(plsat_linear(ctx, (const int64_t[]){3, -2}, INTEGERS(x, y)),
                IF_DEFINED(3 * A - 2 * B));
  }
}

static const term *random_choice(universe *u, int depth) {
  const term *const a = random_integer(u, depth), *const b = random_integer(u, depth);
  if (below(u, 2)) {
    const term *const c = random_formula(u, depth);
    RETURN_TERM(plsat_integer_ite(u->ctx, formula(c), a->handle, b->handle), C ? A : B);
  }
  const term *const c = random_integer(u, depth);
  RETURN_TERM(plsat_element(u->ctx, c->handle, INTEGERS(a->handle, b->handle, a->handle)),
              C < 1 || C > 3 ? UNDEFINED : (C == 2 ? B : A));
}

static const term *random_count(universe *u, int depth) {
  const term *const a = random_formula(u, depth), *const b = random_formula(u, depth);
  const plsat_formula both[] = {formula(a), formula(b)};
  switch (below(u, 3)) {
  case 0: RETURN_TERM(plsat_count(u->ctx, both, 2), A + B);
  case 1: RETURN_TERM(plsat_number(u->ctx, both, 2), A + 2 * B);
  default:
    RETURN_TERM(plsat_weighted_count(u->ctx, (const int64_t[]){-2, 5}, both, 2), 5 * B - 2 * A);
  }
}

const term *random_integer(universe *u, int depth) {
  switch (depth ? below(u, 10) : 0) {
  case 0: return random_leaf(u, -2);
  case 1: return random_finish(u);
  case 2: return random_count(u, depth - 1);
  case 3: return random_choice(u, depth - 1);
  default: return random_arithmetic(u, depth - 1);
  }
}

static const term *random_comparison(universe *u, int depth) {
  static const struct {
    const char *name;
    plsat_formula (*make)(plsat_context *, plsat_integer, plsat_integer);
    bool if_less, if_equal, if_greater;
  } relations[] = {{"eq", plsat_eq, 0, 1, 0}, {"ne", plsat_ne, 1, 0, 1}, {"lt", plsat_lt, 1, 0, 0},
                   {"le", plsat_le, 1, 1, 0}, {"gt", plsat_gt, 0, 0, 1}, {"ge", plsat_ge, 0, 1, 1}};
  static const char *const encodings[] = {NULL, "auto", "bdd", "adder", "totalizer"};
  const term *const a = random_integer(u, depth), *const b = random_integer(u, depth);
  const int i = below(u, 6);
  RETURN_TERM(below(u, 3) ? relations[i].make(u->ctx, a->handle, b->handle)
                          : plsat_compare(u->ctx, a->handle, relations[i].name, b->handle,
                                          encodings[below(u, 5)]),
              A != UNDEFINED && B != UNDEFINED &&
                  ((A < B && relations[i].if_less) || (A == B && relations[i].if_equal) ||
                   (A > B && relations[i].if_greater)));
}

const term *conjunction(universe *u, const term *a, const term *b) {
  RETURN_TERM(plsat_and(u->ctx, formula(a), formula(b)), A && B);
}

static const term *random_connective(universe *u, int depth) {
  plsat_context *const ctx = u->ctx;
  const term *const a = random_formula(u, depth), *const b = random_formula(u, depth);
  const term *const c = random_formula(u, 0);
  const plsat_formula f[] = {formula(a), formula(b), formula(c)};
  const int k = below(u, 3);
  switch (below(u, 14)) {
  case 0: RETURN_TERM(plsat_not(ctx, f[0]), !A);
  case 1: return conjunction(u, a, b);
  case 2: RETURN_TERM(plsat_or(ctx, f[0], f[1]), A || B);
  case 3: RETURN_TERM(plsat_xor(ctx, f[0], f[1]), A != B);
  case 4: RETURN_TERM(plsat_iff(ctx, f[0], f[1]), A == B);
  case 5: RETURN_TERM(plsat_implies(ctx, f[0], f[1]), !A || B);
  case 6: RETURN_TERM(plsat_ite(ctx, f[0], f[1], f[2]), A ? B : C);
  case 7: RETURN_TERM(plsat_all(ctx, f, 3), A && B && C);
  case 8: RETURN_TERM(plsat_any(ctx, f, 3), A || B || C);
  case 9: RETURN_TERM(plsat_at_most(ctx, k, f, 3), A + B + C <= k);
  case 10: RETURN_TERM(plsat_at_least(ctx, k, f, 3), A + B + C >= k);
  case 11: RETURN_TERM(plsat_exactly(ctx, k, f, 3), A + B + C == k);
  case 12: RETURN_TERM(plsat_between(ctx, 1, (size_t)k, f, 3), A + B + C >= 1 && A + B + C <= k);
  default:
    RETURN_TERM(plsat_sum(ctx, f, 2, FORMULAS(f[2], plsat_const(k == 2))),
                A + B == C + (k == 2 ? 2 : 0));
  }
}

const term *random_formula(universe *u, int depth) {
  switch (depth ? 1 + below(u, 4) : 0) {
  case 0: return u->booleans[below(u, VARIABLES)];
  case 1: return random_comparison(u, depth - 1);
  case 2: return random_global(u);
  default: return random_connective(u, depth - 1);
  }
}
