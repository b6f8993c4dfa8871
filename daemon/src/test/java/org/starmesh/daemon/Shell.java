package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.starmesh.daemon.cli.Cli;
import org.starmesh.daemon.cli.RunArguments;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/** One command as an operator would run it, in this process, on a machine with no default file. */
public record Shell(int status, String out, List<String> errors) {
    public static final Path NO_FILE = Path.of("target/no-such-file.toml");

    public static Shell run(Object... words) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        List<String> errors = new ArrayList<>();
        int status = new Cli(new PrintStream(out, true, UTF_8), new Log(errors::add), NO_FILE)
                .execute(Arrays.stream(words).map(Object::toString).toArray(String[]::new));
        return new Shell(status, out.toString(UTF_8), errors);
    }

    /** What {@code run} would be configured by. Nothing is started. */
    public static ConfigSource source(Path defaultFile, String... flags) throws Failure {
        return RunArguments.source(defaultFile, flags);
    }

    public String all() {
        return out + String.join("\n", errors);
    }
}
