package org.starmesh.daemon.cli;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.text.Failure;

/** Lets the tests of other packages parse the arguments of {@code run} without starting a daemon. */
public final class RunArguments {
    private RunArguments() {}

    public static ConfigSource source(Path defaultFile, String... arguments) throws Failure {
        String[] words = Stream.concat(Stream.of("run"), Stream.of(arguments)).toArray(String[]::new);
        return Arguments.source(Commands.grammarFor(words).parseArgs(words).subcommand(), defaultFile);
    }
}
