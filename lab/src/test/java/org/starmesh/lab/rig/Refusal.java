package org.starmesh.lab.rig;

import static org.assertj.core.api.Assertions.assertThat;

import org.starmesh.lab.machine.ChildProcess;

/** Asserts the form in which every command must fail: one line with the cause and the remedy, and no stack trace. */
public final class Refusal {
    private Refusal() {}

    public static void assertOneLine(ChildProcess command, String... words) {
        assertThat(command.awaitExit()).as("the status of %s", command).isBetween(1, 2);
        assertThat(command.out() + command.err())
                .hasLineCount(1)
                .matches("(?s)starmesh: .+; .+")
                .contains(words)
                .doesNotContain("Exception");
        assertThat(command.out()).isEmpty();
    }
}
