// The weights of soft constraints, exactly as they were written: of any size, and with decimals.
#ifndef PLSAT_ENCODE_WEIGHTS_H
#define PLSAT_ENCODE_WEIGHTS_H

#include "base/bigint.h"

enum { MOST_PLACES = 9 };

// The value is `digits` divided by 10^places.
typedef struct {
  bigint digits;
  unsigned places;
} decimal;

// An ARRAY of `wide`, with extra fields for big weights and decimal places. A zeroed list is empty.
typedef struct {
  wide *at; // a size of 2^64 + i stands for that of `large.at[i]`
  size_t size, capacity;
  ARRAY(bigint) large;
  unsigned places; // every weight has been multiplied by ten to this
} weight_list;

// Reads digits with an optional '-' and an optional fraction. It returns false for anything else,
// and for too many digits or places. The text must end with a null character.
bool pl_parse_decimal(context *ctx, const char *written, size_t length, decimal *out);
// Returns false if the decimal has places, or needs more than 64 bits with its sign.
bool pl_decimal_fits(const decimal *d, int64_t *value);
// Drops the zeros at the end of the fraction.
void pl_decimal_trim(context *ctx, decimal *d);
// For no more places than MOST_PLACES.
void pl_weights_add(context *ctx, weight_list *list, const decimal *weight);
void pl_weights_add_whole(context *ctx, weight_list *list, wide weight);
// The result is scaled by the list's decimal places.
void pl_weight_at(context *ctx, const weight_list *list, size_t i, bigint *out);
// Whether their sizes add up to more than the engine's 2^64-2.
bool pl_are_big_weights(const weight_list *list);

bool pl_same_weights(const weight_list *a, const weight_list *b);
// The destination must be empty.
void pl_weights_copy(context *ctx, weight_list *to, const weight_list *from);
void pl_weights_free(context *ctx, weight_list *list);

#endif
