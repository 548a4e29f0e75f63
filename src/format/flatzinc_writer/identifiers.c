#include "format/flatzinc_writer/identifiers.h"

#include "base/numbers.h"
#include "base/task.h"

#include <stdio.h>
#include <string.h>

// This bit marks an index into `claimed`. Any other identifier is a number n, and is spelt "tn".
#define CLAIMED 0x80000000U

// The keywords of MiniZinc and of Gecode's parser, and the annotations and constants that
// MiniZinc's library declares in every model. So does each name that starts with "mzn_".
static const char reserved[] =
    "ann annotation any array bool case constraint default diff div else elseif endif enum false "
    "float function if in include infinity int intersect let list maximize minimize mod not of op "
    "opt output par predicate record satisfy set show show_cond solve string subset superset "
    "symdiff test then true tuple type union var variant_record where xor "
    "add_to_output annotated_expression anti_first_fail array_check_form bounds "
    "bounds_propagation cache_result complete ctx_mix ctx_neg ctx_pos ctx_root debug_mode "
    "dom_w_deg domain domain_change_constraint domain_propagation empty_annotation first_fail "
    "impact indomain indomain_interval indomain_max indomain_median indomain_middle indomain_min "
    "indomain_random indomain_reverse_split indomain_split indomain_split_random input_order "
    "is_defined_var is_reverse_map largest max_regret maybe_partial most_constrained no_cse "
    "no_output occurrence outdomain_max outdomain_median outdomain_min outdomain_random "
    "output_only output_var promise_commutative promise_ctx_antitone promise_ctx_monotone "
    "promise_total restart_none smallest value_propagation var_is_introduced ";

static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
static bool is_inner(char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; }
static bool starts_well(const char *name) {
  return is_letter(*name) && strncmp(name, "mzn_", 4) != 0;
}

// Returns the slot that has the name, or else the empty one where it belongs.
static uint32_t *slot_of(context *ctx, const identifiers *all, const char *name) {
  uint64_t hash = 0;
  for (const char *c = name; *c; c++) hash = pl_mix(hash + (uint8_t)*c);
  pl_spend(ctx, 5 + strlen(name));
  for (;; hash++) {
    uint32_t *const slot = &all->slots.at[hash & (all->slots.size - 1)];
    if (!*slot || !strcmp(all->spellings.at + all->claimed.at[*slot - 1].start, name)) return slot;
  }
}

static identifier claim(context *ctx, identifiers *all, const char *name) {
  if (!pl_ok(ctx)) return 0;
  uint32_t *const slot = slot_of(ctx, all, name);
  const claimed_name made = {all->spellings.size};
  if (*slot || !APPEND(ctx, all->spellings, name, strlen(name) + 1) ||
      !PUSH(ctx, all->claimed, made))
    return 0;
  assert(all->claimed.size <= all->slots.size / 2);
  *slot = (uint32_t)all->claimed.size;
  return CLAIMED | (*slot - 1);
}

void pl_identifiers_open(context *ctx, identifiers *all, size_t names) {
  for (const char *c = reserved; *c; c++) names += *c == ' ';
  APPEND_WITHIN(ctx, all->slots, NULL, (size_t)2 << pl_bit_width(names));
  for (const char *word = reserved; *word; word = strchr(word, ' ') + 1) {
    char spelling[32] = {0};
    assert(strcspn(word, " ") < sizeof spelling);
    memcpy(spelling, word, strcspn(word, " "));
    claim(ctx, all, spelling);
  }
}

void pl_identifiers_free(context *ctx, identifiers *all) {
  RELEASE(ctx, all->spellings, all->claimed, all->slots);
}

identifier pl_claim_exactly(context *ctx, identifiers *all, const char *name) {
  const char *end = name;
  while (is_inner(*end)) end++;
  return starts_well(name) && !*end ? claim(ctx, all, name) : 0;
}

// Each run of other characters between two legal ones becomes an underscore.
static void put_legal(context *ctx, text *out, const char *name) {
  while (*name && !is_inner(*name)) name++;
  if (!starts_well(name)) pl_put(ctx, out, *name ? "v_" : "v");
  for (const char *c = name; *c && pl_spend(ctx, 1); c++)
    if (is_inner(*c) || is_inner(c[1])) PUSH(ctx, *out, (char)(is_inner(*c) ? *c : '_'));
}

identifier pl_claim_similar(context *ctx, identifiers *all, const char *name) {
  text spelling = {0};
  put_legal(ctx, &spelling, name);
  identifier id = pl_terminate(ctx, &spelling) ? claim(ctx, all, spelling.at) : 0;
  const size_t stem = spelling.size;
  const uint32_t first = pl_ok(ctx) ? *slot_of(ctx, all, spelling.at) : 0;
  while (!id && pl_tick(ctx, 5)) {
    spelling.size = stem;
    pl_put(ctx, &spelling, "_");
    pl_put_number(ctx, &spelling, 1 + (wide)++all->claimed.at[first - 1].repeats);
    if (pl_terminate(ctx, &spelling)) id = claim(ctx, all, spelling.at);
    if (!pl_ok(ctx)) break;
  }
  RELEASE(ctx, spelling);
  return id;
}

identifier pl_introduce(context *ctx, identifiers *all) {
  while (pl_ok(ctx)) {
    char spelling[DECIMAL_SIZE];
    snprintf(spelling, sizeof spelling, "t%u", (unsigned)++all->introduced);
    if (all->introduced == CLAIMED)
      pl_fail(ctx, PLSAT_ERROR_RANGE, "the file would have more than 2^31 variables");
    else if (!*slot_of(ctx, all, spelling))
      return all->introduced;
  }
  return 0;
}

void pl_put_identifier(context *ctx, text *out, const identifiers *all, identifier id) {
  if (id & CLAIMED) {
    pl_put(ctx, out, all->spellings.at + all->claimed.at[id - CLAIMED].start);
  } else {
    pl_put(ctx, out, "t");
    pl_put_number(ctx, out, id);
  }
}
