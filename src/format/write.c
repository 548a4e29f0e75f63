#include "format/write.h"

#include "base/numbers.h"
#include "encode/cnf.h"
#include "format/codec.h"
#include "format/flatzinc_writer/file.h"
#include "format/read.h"
#include "format/source.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static void put_wcnf(context *ctx, text *out, const instance *p) {
  wide top = 1;
  for (size_t i = 0; i < p->weights.size; i++) top += p->weights.at[i];
  char header[3 * DECIMAL_SIZE], digits[DECIMAL_SIZE];
  snprintf(header, sizeof header, "p wcnf %u %zu %s\n", p->variables, p->hard.count + p->soft.count,
           pl_decimal(top, digits));
  pl_put(ctx, out, header);

  for (size_t soft = 0; soft < 2; soft++) {
    const clauses *const list = soft ? &p->soft : &p->hard;
    for (size_t i = 0, at = 0; i < list->count && pl_tick(ctx, 10);
         i++, at = pl_next_clause(list, at)) {
      pl_put_number(ctx, out, soft ? p->weights.at[i] : top);
      pl_put(ctx, out, " ");
      pl_put_clause(ctx, out, list->lits.at + at);
    }
  }
}

// The statements of an OPB file, which its header must describe.
typedef struct {
  text lines;
  wide magnitude; // the sum of the absolute values in the current statement
  wide largest;   // of all such sums
} opb_body;

static void put_counted(context *ctx, opb_body *out, wide number) {
  pl_put_number(ctx, &out->lines, number);
  out->magnitude += number < 0 ? -number : number;
}

static void end_statement(context *ctx, opb_body *out) {
  pl_put(ctx, &out->lines, ";\n");
  out->largest = MAX(out->largest, out->magnitude);
  out->magnitude = 0;
}

// Strict OPB has no negated literals: w * -x is written as -w * x, and the w is returned.
static wide put_term(context *ctx, opb_body *out, lit l, wide weight) {
  const wide coefficient = pl_negated(l) ? -weight : weight;
  pl_put(ctx, &out->lines, coefficient < 0 ? "" : "+");
  put_counted(ctx, out, coefficient);
  pl_put(ctx, &out->lines, " x");
  pl_put_number(ctx, &out->lines, pl_variable(l));
  pl_put(ctx, &out->lines, " ");
  pl_spend(ctx, 5);
  return pl_negated(l) ? weight : 0;
}

static void put_bound(context *ctx, opb_body *out, wide bound) {
  pl_put(ctx, &out->lines, ">= ");
  put_counted(ctx, out, bound);
  pl_put(ctx, &out->lines, " ");
  end_statement(ctx, out);
}

// Each term of the objective is a variable. A soft formula that is not a literal gets a relaxation
// variable, which is never needlessly true in an optimum. The constant gets one that always holds.
static void put_objective(context *ctx, opb_body *out, instance *p) {
  ARRAY(wide) coefficients = {0};
  lit_array clause = {0};
  wide constant = p->offset;
  if (RESERVE(ctx, coefficients, (size_t)p->variables + p->soft.count + 1))
    APPEND_WITHIN(ctx, coefficients, NULL, (size_t)p->variables + 1);
  for (size_t i = 0, at = 0; i < p->soft.count && pl_tick(ctx, 3);
       i++, at = pl_next_clause(&p->soft, at)) {
    const size_t size = pl_clause_size(p->soft.lits.at + at);
    const lit costly = size == 1 ? pl_not(p->soft.lits.at[at]) : pl_positive(++p->variables);
    clause.size = 0;
    if (size != 1 && APPEND(ctx, clause, p->soft.lits.at + at, size) && PUSH(ctx, clause, costly))
      pl_clauses_add(ctx, &p->hard, clause.at, clause.size);
    if (!EXTEND(ctx, coefficients, (size_t)p->variables + 1)) break;
    const wide weight = p->weights.at[i];
    coefficients.at[pl_variable(costly)] += pl_negated(costly) ? -weight : weight;
    constant += pl_negated(costly) ? weight : 0;
  }

  pl_put(ctx, &out->lines, "min: ");
  const size_t empty = out->lines.size;
  for (uint32_t v = 1; v < coefficients.size && pl_tick(ctx, 1); v++)
    if (coefficients.at[v]) put_term(ctx, out, pl_positive(v), coefficients.at[v]);

  while ((constant || out->lines.size == empty) && pl_ok(ctx)) {
    const wide part = MAX(MIN(constant, INT64_MAX), -INT64_MAX);
    const lit one = pl_positive(++p->variables);
    pl_clauses_add(ctx, &p->hard, &one, 1);
    put_term(ctx, out, one, part);
    constant -= part;
  }

  end_statement(ctx, out);
  RELEASE(ctx, coefficients, clause);
}

static void put_constraints(context *ctx, opb_body *out, const instance *p) {
  for (size_t at = 0; at < p->hard.lits.size && pl_tick(ctx, 10);
       at = pl_next_clause(&p->hard, at)) {
    const lit *l = p->hard.lits.at + at;
    wide bound = *l ? 1 : 2 + put_term(ctx, out, pl_positive(1), 1); // the empty clause is x1 >= 2
    for (; *l; l++) bound -= put_term(ctx, out, *l, 1);
    put_bound(ctx, out, bound);
  }

  for (size_t r = 0; r < p->rows.size && pl_tick(ctx, 10); r++) {
    const weighted *const terms = p->terms.at + p->rows.at[r].first;
    wide bound = p->rows.at[r].degree;
    for (size_t i = 0; i < p->rows.at[r].size; i++)
      bound -= put_term(ctx, out, terms[i].literal, terms[i].weight);
    put_bound(ctx, out, bound);
  }
}

// Every constraint is an inequality. `intsize` is how many bits the largest statement's numbers
// take together, as the competitions have asked since 2024.
static void put_opb(context *ctx, text *out, instance *p, const text *names, bool optimising,
                    opb_header header) {
  opb_body body = {0};
  if (optimising) put_objective(ctx, &body, p);
  put_constraints(ctx, &body, p);
  const uint64_t high = (uint64_t)(body.largest >> 64);
  const unsigned bits = high ? 64 + pl_bit_width(high) : pl_bit_width((uint64_t)body.largest);

  pl_put(ctx, out, "* #variable= ");
  pl_put_number(ctx, out, MAX(p->variables, (uint32_t)(p->hard.count > 0)));
  pl_put(ctx, out, " #constraint= ");
  pl_put_number(ctx, out, (wide)p->hard.count + (wide)p->rows.size);
  if (header == HEADER_2024) {
    pl_put(ctx, out, " #equal= 0 intsize= ");
    pl_put_number(ctx, out, MAX(bits, 1U));
  }
  pl_put(ctx, out, "\n");
  APPEND(ctx, *out, names->at, names->size);
  APPEND_WITHIN(ctx, *out, body.lines.at, body.lines.size);
  RELEASE(ctx, body.lines);
}

static void put_variable_names(const encoder *e, text *out, const char *opening) {
  context *const ctx = e->sink.ctx;
  ref_array numbered = {0};
  pl_number_variables(e, &numbered);
  pl_put_names(ctx, out, opening, numbered.at, numbered.size);
  pl_drop_all(ctx, &numbered);
}

static void write_compressed(context *ctx, const char *path, file_handle file, window rest,
                             compression kind) {
  codec *const c = pl_codec_new(ctx, path, kind, true);
  uint8_t *const buffer = NEW(ctx, uint8_t, CHUNK_SIZE);
  for (codec_state state = CODEC_MORE; state != CODEC_END && pl_tick(ctx, CHUNK_SIZE);) {
    window in = {rest.at, MIN(rest.size, (size_t)CHUNK_SIZE)}, out = {buffer, CHUNK_SIZE};
    const size_t offered = in.size;
    state = pl_codec_step(c, &in, &out, offered == rest.size);
    if (state == CODEC_DAMAGED)
      pl_fail(ctx, PLSAT_ERROR_FILE, "%s: %s could not pack it", path, pl_compression_name(kind));
    rest = (window){in.at, rest.size - (offered - in.size)};
    pl_write_all(ctx, path, file, buffer, CHUNK_SIZE - out.size);
  }
  pl_free(ctx, buffer);
  pl_codec_free(c);
}

// Tries successive names, skipping those that a crash or another writer has left.
static file_handle create_beside(context *ctx, const char *path, text *name) {
  file_handle file = NO_FILE;
  int code = EEXIST;
  for (uint64_t i = 0; code == EEXIST; i++) {
    name->size = 0;
    pl_put(ctx, name, path);
    pl_put(ctx, name, ".part");
    pl_put_number(ctx, name, i);
    if (!pl_tick(ctx, WORK_PER_MILLISECOND / 100) || !pl_terminate(ctx, name)) return NO_FILE;
    code = pl_file_create(name->at, path, &file);
  }
  pl_check_system(ctx, PLSAT_ERROR_FILE, path, code);
  return file;
}

// Writes a new file beside the target, compressed as its suffix says, and renames it over that.
static void save(context *ctx, const char *path, const text *contents) {
  text temporary = {0};
  const file_handle file = create_beside(ctx, path, &temporary);
  if (file != NO_FILE) {
    size_t length = strlen(path);
    const compression kind = pl_compression_of_name(path, &length);
    if (kind)
      write_compressed(ctx, path, file, (window){(uint8_t *)contents->at, contents->size}, kind);
    else
      pl_write_all(ctx, path, file, contents->at, contents->size);

    if (pl_ok(ctx)) pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_sync(file));
    pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_close(file));
    if (pl_ok(ctx))
      pl_check_system(ctx, PLSAT_ERROR_FILE, path, pl_file_rename(temporary.at, path));
    if (!pl_ok(ctx)) pl_file_remove(temporary.at);
  }
  RELEASE(ctx, temporary);
}

static bool can_hold(context *ctx, const char *path, file_format format, const statement *what) {
  const soft_list *const soft = &what->soft;
  if (format == FORMAT_ANY || format == FORMAT_WBO)
    return pl_fail(
        ctx, PLSAT_ERROR_FILE,
        "%s: the name must end in .cnf, .wcnf, .opb or .fzn, or in one of those and .gz, "
        ".xz, .bz2 or .lzma",
        path);
  if (format != FORMAT_FZN && what->criteria.size)
    return pl_fail(ctx, PLSAT_ERROR_FILE,
                   "%s: only FlatZinc can hold an integer objective; write .fzn", path);
  if (format == FORMAT_CNF && soft->weights.size)
    return pl_fail(ctx, PLSAT_ERROR_FILE,
                   "%s: CNF cannot hold soft constraints; write .wcnf or .opb", path);

  if (soft->weights.places)
    return pl_fail(ctx, PLSAT_ERROR_FILE,
                   "%s: a standard file has only whole weights; multiply them by 10^%u", path,
                   soft->weights.places);

  for (size_t i = 0; i < soft->weights.size; i++) {
    const wide weight = soft->weights.at[i];
    if (format == FORMAT_WCNF && weight < 0)
      return pl_fail(ctx, PLSAT_ERROR_FILE, "%s: WCNF cannot hold a negative weight; write .opb",
                     path);
    if (weight > INT64_MAX || weight < -INT64_MAX)
      return pl_fail(ctx, PLSAT_ERROR_FILE, "%s: a weight past 2^63-1 can be read, but not written",
                     path);
  }
  return true;
}

static void put_clausal(context *ctx, text *out, file_format format, const statement *what,
                        write_options options) {
  instance p = {0};
  encoder e;
  pl_instance_encoder(ctx, &p, &e, format == FORMAT_OPB);
  e.preferred = options.preferred;
  for (size_t i = 0; i < what->vars.size && pl_tick(ctx, 1); i++)
    pl_encode_literal(&e, what->vars.at[i]);
  for (size_t i = 0; i < what->hard.size && pl_tick(ctx, 1); i++)
    pl_encode_assert(&e, what->hard.at[i], LIT_FALSE);
  pl_instance_finish(&p, &e, &what->soft);

  text names = {0};
  if (pl_ok(ctx))
    put_variable_names(&e, format == FORMAT_OPB ? &names : out,
                       format == FORMAT_OPB ? "* var x" : "c var ");
  if (pl_ok(ctx) && format == FORMAT_OPB)
    put_opb(ctx, out, &p, &names, what->soft.weights.size > 0, options.header);
  if (pl_ok(ctx) && format == FORMAT_WCNF) put_wcnf(ctx, out, &p);
  if (pl_ok(ctx) && format == FORMAT_CNF) pl_put_dimacs(ctx, out, p.variables, &p.hard, NULL, 0);

  RELEASE(ctx, names);
  pl_encoder_free(&e);
  pl_instance_free(ctx, &p);
}

void pl_write_file(context *ctx, const char *path, const statement *what, write_options options) {
  const file_format format = pl_format_of_name(path);
  if (!ctx->allow_files) pl_fail(ctx, PLSAT_ERROR_DENIED, "the host has denied access to files");
  if (!pl_ok(ctx) || !can_hold(ctx, path, format, what)) return;

  text out = {0};
  if (format == FORMAT_FZN)
    pl_put_flatzinc(ctx, &out, path, what, options.decomposes);
  else
    put_clausal(ctx, &out, format, what, options);
  if (pl_ok(ctx)) save(ctx, path, &out);
  RELEASE(ctx, out);
}

const char *const pl_header_names[] = {"2024", "classic", NULL};

static void search(void *question) {
  write_question *const q = question;
  context *const ctx = q->query.object.ctx;
  q->options.preferred = q->query.options.preferred;
  pl_write_file(ctx, q->path, &q->what, q->options);
  q->written = pl_ok(ctx);
}

static void clear(void *question) {
  write_question *const q = question;
  pl_free(q->query.object.ctx, q->path);
  pl_statement_free(q->query.object.ctx, &q->what);
}

const question_kind pl_write_kind = {sizeof(write_question), search, NULL, clear};
