package org.starmesh.sim.scenario;

/** A scenario has passed a limit that could not be checked before it ran. */
public final class ScenarioTooLargeException extends RuntimeException {
    private final String remedy;

    ScenarioTooLargeException(String cause, String remedy) {
        super(cause);
        this.remedy = remedy;
    }

    public String remedy() {
        return remedy;
    }
}
