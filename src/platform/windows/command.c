#include "platform/windows/command.h"

#include <errno.h>
#include <wchar.h>

// `folders` are separated by semicolons. A name that has a folder of its own ignores them.
static bool search(const wchar_t *folders, const wchar_t *name, wchar_t found[PATH_SIZE]) {
  const DWORD length = SearchPathW(folders, name, NULL, PATH_SIZE, found, NULL);
  return length && length < PATH_SIZE;
}

static bool search_everywhere(const wchar_t *name, wchar_t found[PATH_SIZE]) {
  if (wcspbrk(name, L"/\\:")) return search(L".", name, found);

  wchar_t folders[LINE_SIZE];
  wchar_t *const end = GetModuleFileNameW(NULL, folders, LINE_SIZE) ? wcsrchr(folders, '\\') : NULL;
  if (end) end[1] = 0;
  if (end && search(folders, name, found)) return true;

  const DWORD length = GetEnvironmentVariableW(L"PATH", folders, LINE_SIZE);
  return length && length < LINE_SIZE && search(folders, name, found);
}

int pl_find_program(const char *name, wchar_t found[PATH_SIZE]) {
  static const wchar_t suffix[] = L".exe";
  wchar_t wide[PATH_SIZE];
  const int code = pl_widen(name, wide, PATH_SIZE - wcslen(suffix));
  if (code) return code;

  wchar_t *const end = wmemcpy(wide + wcslen(wide), suffix, wcslen(suffix) + 1);
  if (search_everywhere(wide, found)) return 0;
  *end = 0;
  if (!search_everywhere(wide, found)) return ENOENT;

  const wchar_t *const kind = wcsrchr(found, '.');
  return kind && (!_wcsicmp(kind, suffix) || !_wcsicmp(kind, L".com")) ? 0 : ENOEXEC;
}

typedef struct {
  wchar_t *at;
  size_t size; // it keeps counting past the end of the buffer
} command_line;

static void put(command_line *line, wchar_t c, size_t times) {
  for (; times; times--, line->size++)
    if (line->size < LINE_SIZE) line->at[line->size] = c;
}

// Backslashes stand for themselves, except before a quotation mark: there each is written twice,
// and one more makes the mark a part of the word. So `a\"b\` becomes "a\\\"b\\".
static void put_quoted(command_line *line, const wchar_t *word) {
  size_t backslashes = 0;
  put(line, '"', 1);
  for (; *word; word++) {
    if (*word == '"') put(line, '\\', backslashes + 1);
    put(line, *word, 1);
    backslashes = *word == '\\' ? backslashes + 1 : 0;
  }
  put(line, '\\', backslashes);
  put(line, '"', 1);
}

// Some programs, such as cmd.exe, do not know an option in quotation marks. But some runtimes
// expand wildcards that are not in them.
static bool needs_quotes(const wchar_t *word) { return !*word || wcspbrk(word, L" \t\n\v\"'*?"); }

int pl_join_words(char *const *words, wchar_t out[LINE_SIZE]) {
  command_line line = {out, 0};
  for (; *words; words++) {
    wchar_t word[LINE_SIZE];
    if (pl_widen(*words, word, LINE_SIZE)) return E2BIG;
    if (needs_quotes(word))
      put_quoted(&line, word);
    else
      for (const wchar_t *c = word; *c; c++) put(&line, *c, 1);
    put(&line, words[1] ? ' ' : 0, 1);
  }
  return line.size <= LINE_SIZE ? 0 : E2BIG;
}
