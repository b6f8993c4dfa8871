package org.starmesh.lab.rig;

import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.starmesh.lab.machine.Prerequisites;

/** Skips a test that this machine cannot run, and says why. Under CI the test fails instead. */
public final class Needs {
    private Needs() {}

    public static void lab(Prerequisites.Tool... tools) {
        Prerequisites.unmet(tools).ifPresent(Needs::cannotRun);
    }

    public static void cannotRun(String reason) {
        if ("true".equals(System.getenv("CI"))) {
            Assertions.fail(reason);
        }
        Assumptions.abort(reason);
    }
}
