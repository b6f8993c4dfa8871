package org.starmesh.text.command;

import java.io.PrintStream;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** A command that another module adds to {@code starmesh}. It is found by {@link java.util.ServiceLoader}. */
public interface Subcommand {
    String name();

    CommandSpec grammar();

    /** Checks all the input, and changes nothing. */
    Task parse(ParseResult given, PrintStream out, Log log) throws Failure;
}
