/* Turns the text of a data file into numbers. What the lines mean is decided in Python. */
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dwave_persist.h"

enum { LONGEST_NUMBER = 1100 }; /* characters; any double can be written out in full in these */

typedef struct span {
    const uint8_t *at, *end;
} span;

static bool is_digit(uint8_t c) { return c >= '0' && c <= '9'; }
static bool is_blank(uint8_t c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static uint8_t lower(uint8_t c) { return c | 0x20; }

static const uint8_t *skip_digits(const uint8_t *at, const uint8_t *end, uint64_t *value) {
    for (; at < end && is_digit(*at); at++) *value = *value * 10 + (uint64_t)(*at - '0');
    return at;
}

/* The double nearest to the digits of `whole` and `fraction` times 10^exponent. */
static double scale(span whole, span fraction, uint64_t digits, int exponent) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    size_t before = (size_t)(whole.end - whole.at), after = (size_t)(fraction.end - fraction.at);
    /* Both operands are exact, so the one operation rounds correctly (Clinger, 1990). */
    if (FLT_EVAL_METHOD == 0 && before + after <= 15 && abs(exponent) <= 22)
        return exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
    /* Without a decimal mark, strtod does not depend on the locale. */
    char plain[LONGEST_NUMBER + 16];
    memcpy(plain, whole.at, before);
    memcpy(plain + before, fraction.at, after);
    snprintf(plain + before + after, 16, "e%d", exponent);
    return strtod(plain, NULL);
}

/* The value of a cell, or NaN. Adds the kind of its decimal mark to `flags`. */
static double parse_number(span cell, unsigned *flags) {
    const uint8_t *at = cell.at, *end = cell.end;
    if (at == end || end - at > LONGEST_NUMBER) return NAN;
    bool negative = *at == '-';
    if (negative || *at == '+') at++;

    uint64_t digits = 0;
    unsigned mark = 0;
    span whole = {at, skip_digits(at, end, &digits)}, fraction = {whole.end, whole.end};
    if (whole.end < end && (*whole.end == '.' || *whole.end == ',')) {
        fraction = (span){whole.end + 1, skip_digits(whole.end + 1, end, &digits)};
        ptrdiff_t before = whole.end - whole.at, after = fraction.end - fraction.at;
        if (*whole.end == '.') mark = DP_LINE_POINT;
        else if (before == 0 || after == 0) return NAN;
        else mark = after == 3 && before <= 3 && *whole.at != '0' ? DP_LINE_UNCLEAR_COMMA : DP_LINE_COMMA;
    }
    if (whole.at == whole.end && fraction.at == fraction.end) return NAN;

    int exponent = 0;
    at = fraction.end;
    if (at < end && (lower(*at) == 'e' || lower(*at) == 'd')) { /* Fortran writes 1.0D+00 */
        bool downwards = ++at < end && *at == '-';
        if (downwards || (at < end && *at == '+')) at++;
        if (at == end) return NAN;
        for (; at < end && is_digit(*at); at++)
            if (exponent < 100000) exponent = exponent * 10 + (*at - '0');
        if (downwards) exponent = -exponent;
    }
    if (at != end) return NAN;
    *flags |= mark;
    double value = scale(whole, fraction, digits, exponent - (int)(fraction.end - fraction.at));
    return value > DBL_MAX ? NAN : negative ? -value : value;
}

static span trim(span text) {
    while (text.at < text.end && is_blank(*text.at)) text.at++;
    while (text.at < text.end && is_blank(text.end[-1])) text.end--;
    return text;
}

/* Takes the next cell, without the blanks around it, off a line that is not empty. */
static span take_cell(span *line, uint8_t delimiter) {
    const uint8_t *at = line->at, *end = line->end;
    while (at < end && is_blank(*at) && !(*at == '\t' && delimiter == '\t')) at++;
    span cell = {at, at};
    if (at < end && *at == '"') {
        const uint8_t *closing = memchr(at + 1, '"', (size_t)(end - at - 1));
        if (closing) at = closing;
    }
    if (delimiter == ' ') {
        while (at < end && !is_blank(*at)) at++;
    } else {
        while (at < end && *at != delimiter) at++;
    }
    cell.end = at;
    line->at = at < end ? at + 1 : end;
    return trim(cell);
}

static span unquote(span cell) {
    if (cell.end - cell.at >= 2 && *cell.at == '"' && cell.end[-1] == '"')
        return trim((span){cell.at + 1, cell.end - 1});
    return cell;
}

static bool has_comment_mark(span cell) {
    if (cell.at == cell.end) return false;
    return *cell.at == '#' || *cell.at == '%' || (cell.end - cell.at > 1 && !memcmp(cell.at, "//", 2));
}

/* Whether a word follows the comment mark directly, as in the name #ai. */
static bool could_be_name(span cell) {
    const uint8_t *next = cell.at + (*cell.at == '/' ? 2 : 1);
    return next < cell.end && !is_blank(*next) && *next != *cell.at;
}

/* The number in a cell such as "2 # note", or NaN. */
static double parse_before_comment(span cell, unsigned *flags) {
    const uint8_t *mark = memchr(cell.at, '#', (size_t)(cell.end - cell.at));
    if (!mark || mark == cell.at || !(is_blank(mark[-1]) || mark + 1 == cell.end || is_blank(mark[1])))
        return NAN;
    return parse_number(unquote(trim((span){cell.at, mark})), flags);
}

typedef struct line_facts {
    size_t width;
    unsigned flags;
    uint8_t tag;
} line_facts;

static line_facts tokenize_line(span line, uint8_t delimiter, double *values) {
    line_facts facts = {0, 0, 0};
    size_t empty = 0; /* cells since the last that was not empty */
    while (line.at < line.end) {
        span raw = take_cell(&line, delimiter), cell = unquote(raw);
        if (cell.at == cell.end) {
            empty++;
            continue;
        }
        bool is_first = !facts.width && !empty && !facts.tag, quoted = cell.at != raw.at;
        if (has_comment_mark(cell)) {
            bool is_name = could_be_name(cell), is_last = line.at == line.end;
            if (is_first && (is_last || !is_name || !quoted)) {
                if (!is_last && (is_name || quoted)) facts.flags = DP_LINE_UNCLEAR_COMMENT;
                break;
            }
            if (!is_name || (!quoted && (delimiter == ' ' || (is_last && facts.width >= 2)))) break;
        }
        if (is_first && cell.end - cell.at == 1 && lower(*cell.at) >= 'a' && lower(*cell.at) <= 'z') {
            facts.tag = lower(*cell.at);
            continue;
        }
        for (; empty; empty--) {
            values[facts.width++] = NAN;
            facts.flags |= DP_LINE_WORD;
        }
        double value = parse_number(cell, &facts.flags);
        if (isnan(value)) {
            value = parse_before_comment(raw, &facts.flags);
            if (isnan(value)) facts.flags |= DP_LINE_WORD;
            else line.at = line.end;
        }
        values[facts.width++] = value;
    }
    return facts;
}

size_t dp_tokenize(const uint8_t *text, size_t size, uint8_t delimiter, double *values, int64_t *offsets,
                   int64_t *widths, uint8_t *tags, uint8_t *flags) {
    const uint8_t *at = text, *end = text + size;
    size_t lines = 0;
    while (at < end) {
        if (*at == '\n') {
            at++;
            continue;
        }
        const uint8_t *newline = memchr(at, '\n', (size_t)(end - at));
        span line = {at, newline ? newline : end};
        line_facts facts = tokenize_line(line, delimiter, values);
        if (facts.width || facts.tag || facts.flags) {
            offsets[lines] = at - text;
            widths[lines] = (int64_t)facts.width;
            tags[lines] = facts.tag;
            flags[lines++] = (uint8_t)facts.flags;
            values += facts.width;
        }
        at = line.end;
    }
    return lines;
}
