#include "constraints/cumulative/profile.h"

// A unit of work moves about this many entries of an array.
enum { MOVED_PER_WORK = 16 };

resource_profile pl_empty_profile(void *memory, size_t tasks) {
  resource_profile p = {memory, .segment_count = 1};
  p.starts = (keyed *)(p.parts + tasks);
  p.segments = (segment *)(p.starts + tasks);
  p.segments->from = INT64_MIN;
  return p;
}

static size_t segments_after(const resource_profile *p, const segment *s) {
  return p->segment_count - (size_t)(s - p->segments) - 1;
}

static segment *add_end(resource_profile *p, int64_t time, size_t *moved) {
  segment *s = pl_segment_at(p, time);
  if (s->from != time) {
    *moved += segments_after(p, s);
    memmove(s + 2, s + 1, segments_after(p, s) * sizeof *s);
    s[1] = (segment){time, s->load};
    s++;
    p->segment_count++;
  }
  s->ends++;
  return s;
}

static void remove_end(resource_profile *p, segment *s, size_t *moved) {
  assert(s->ends);
  if (--s->ends) return;
  *moved += segments_after(p, s);
  memmove(s, s + 1, segments_after(p, s) * sizeof *s);
  p->segment_count--;
}

static size_t remove_part(resource_profile *p, size_t task_index, size_t *moved) {
  const compulsory_part part = p->parts[task_index];
  segment *const first = pl_segment_at(p, part.from), *last = first;
  for (; last->from < part.to; last++) last->load -= part.demand;
  remove_end(p, last, moved);
  remove_end(p, first, moved);

  size_t place = pl_keys_below(p->starts, p->start_count, pl_signed_key(part.from));
  for (; p->starts[place].value != task_index; ++*moved) place++;
  *moved += --p->start_count - place;
  memmove(p->starts + place, p->starts + place + 1, (p->start_count - place) * sizeof *p->starts);
  return (size_t)(last - first);
}

static size_t add_part(resource_profile *p, size_t task_index, size_t *moved) {
  const compulsory_part part = p->parts[task_index];
  segment *const first = add_end(p, part.from, moved), *const last = add_end(p, part.to, moved);
  for (segment *s = first; s < last; s++) s->load += part.demand;

  const size_t place = pl_keys_below(p->starts, p->start_count, pl_signed_key(part.from));
  *moved += p->start_count - place;
  memmove(p->starts + place + 1, p->starts + place, (p->start_count++ - place) * sizeof *p->starts);
  p->starts[place] = (keyed){pl_signed_key(part.from), task_index};
  return (size_t)(last - first);
}

size_t pl_set_part(resource_profile *p, size_t task_index, compulsory_part part) {
  size_t moved = 0, passed = 0;
  if (p->parts[task_index].demand) passed += remove_part(p, task_index, &moved);
  p->parts[task_index] = part;
  if (part.demand) passed += add_part(p, task_index, &moved);
  return 3 + passed / 4 + moved / MOVED_PER_WORK;
}
