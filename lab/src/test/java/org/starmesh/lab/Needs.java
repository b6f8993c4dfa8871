package org.starmesh.lab;

import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;

/** A test that this machine cannot run is skipped, saying why; under CI it fails. */
final class Needs {
    private Needs() {}

    static void lab(Prerequisites.Tool... tools) {
        Prerequisites.unmet(tools).ifPresent(Needs::cannotRun);
    }

    static void cannotRun(String reason) {
        if ("true".equals(System.getenv("CI"))) {
            Assertions.fail(reason);
        }
        Assumptions.abort(reason);
    }
}
