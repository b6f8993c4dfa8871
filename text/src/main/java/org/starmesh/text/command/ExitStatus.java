package org.starmesh.text.command;

/** The exit statuses of the commands. */
public final class ExitStatus {
    public static final int OK = 0;
    public static final int FAILED = 1;

    /** The arguments, or the configuration that they name, have a mistake. Trying again will not help. */
    public static final int MISUSED = 2;

    private ExitStatus() {}

    public static int of(boolean succeeded) {
        return succeeded ? OK : FAILED;
    }
}
