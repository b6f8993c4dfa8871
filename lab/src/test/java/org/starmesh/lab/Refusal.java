package org.starmesh.lab;

import static org.assertj.core.api.Assertions.assertThat;

/** How every command must fail: one line with the cause and the remedy, and so no stack trace. */
final class Refusal {
    private Refusal() {}

    static void assertOneLine(Child command, String... words) {
        assertThat(command.awaitExit()).as("the status of %s", command).isBetween(1, 2);
        assertThat(command.out() + command.err())
                .hasLineCount(1)
                .matches("(?s)starmesh: .+; .+")
                .contains(words)
                .doesNotContain("Exception");
        assertThat(command.out()).isEmpty();
    }
}
