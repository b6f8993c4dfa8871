package org.starmesh.daemon;

import org.starmesh.daemon.cli.Cli;
import org.starmesh.daemon.cli.Utf8Arguments;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.run.Libraries;
import org.starmesh.daemon.run.SystemdJournal;
import org.starmesh.text.Log;

/** The {@code starmesh} command. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Libraries.configure();
        System.exit(new Cli(System.out, new Log(SystemdJournal.standardError()), ConfigSource.DEFAULT_FILE)
                .execute(Utf8Arguments.of(arguments)));
    }
}
