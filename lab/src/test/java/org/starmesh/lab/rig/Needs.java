package org.starmesh.lab.rig;

import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.starmesh.lab.machine.Prerequisites;

/** A test that this machine cannot run is skipped, saying why; under CI it fails. */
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
