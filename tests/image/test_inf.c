#include "libtape/formats/acorn/inf.h"
#include "tests/support/support.h"

#include <string.h>

static const char *outcome(const char *text) {
    struct record record = {0};
    struct tape_error error;
    if (!inf_read("a.inf", (const uint8_t *)text, strlen(text), &record, &error))
        return support_format("%s", error.message);
    return support_format("[%.*s] %X %X", (int)record.name.length, record.name.bytes, record.start,
                          record.exec);
}

static void the_forms_in_use_are_read(void **state) {
    (void)state;
    assert_string_equal(outcome("ELITE FFFF1900 FFFF8023 00000400\n"), "[ELITE] FFFF1900 FFFF8023");
    assert_string_equal(outcome("$.GAME\tff0e00  001f00 L CRC=1234\r\n"), "[GAME] FFFF0E00 1F00");
    assert_string_equal(outcome("\xef\xbb\xbf\r\n A 0 1\x1a"), "[A] 0 1");
    assert_string_equal(outcome("\"A B%22%\" 1900 1900"), "[A B\"%] 1900 1900");
    assert_string_equal(outcome("\"\" 1 2"), "[] 1 2");
    assert_string_equal(outcome("TAPE GAME FFFF1900 FFFF8023 400"), "[GAME] FFFF1900 FFFF8023");
    assert_string_equal(outcome("TAPE \"A B\" 1900 8023"), "[A B] 1900 8023");
    assert_string_equal(outcome("TAPE FACE 00001900 00008023"), "[FACE] 1900 8023");
    assert_string_equal(outcome("TAPE 00001900 00008023 00000400"), "[TAPE] 1900 8023");
    assert_string_equal(outcome("TAPE 1900 8023"), "[TAPE] 1900 8023");
}

static void anything_else_is_refused(void **state) {
    (void)state;
    assert_contains(outcome(""), "empty");
    assert_contains(outcome("GAME 1900\n1900"), "a.inf: is not a line");
    assert_contains(outcome("GAME 1900 123456789"), "is not a line");
    assert_contains(outcome("\"GAME 1900 1900"), "is not a line");
    assert_contains(outcome("ELEVENCHARS 0 0"), "at most 10");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_forms_in_use_are_read),
        cmocka_unit_test(anything_else_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
