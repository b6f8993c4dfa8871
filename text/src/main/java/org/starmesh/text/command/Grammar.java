package org.starmesh.text.command;

import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Builds the pieces of a picocli grammar. Annotations would be shorter, but reading them slows every start. */
public final class Grammar {
    private Grammar() {}

    /** Any number of positional arguments. */
    public static PositionalParamSpec words(String label, String description) {
        return PositionalParamSpec.builder()
                .paramLabel(label)
                .arity("0..*")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(description)
                .build();
    }

    /** One file name, which is required if the arity is "1" and optional if it is "0..1". */
    public static PositionalParamSpec file(String arity, String description) {
        return word("FILE", arity, description);
    }

    /** One positional argument, with an arity as for {@link #file}. */
    public static PositionalParamSpec word(String label, String arity, String description) {
        return PositionalParamSpec.builder()
                .paramLabel(label)
                .index("0")
                .arity(arity)
                .required(arity.equals("1"))
                .type(String.class)
                .description(description)
                .build();
    }

    /** An option without a value. */
    public static OptionSpec flag(String name, String description) {
        return OptionSpec.builder(name).description(description).build();
    }

    /** An option that may be repeated, with one value each time. */
    public static OptionSpec list(String name, String label, String... description) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .arity("1")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(description)
                .build();
    }

    /** An option with one value. The default is only shown in the help; the caller applies it. */
    public static OptionSpec option(String name, String label, String description, Object byDefault) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .type(String.class)
                .description(description, "Default: " + byDefault)
                .build();
    }

    public static CommandSpec command(String name, String description) {
        CommandSpec command = CommandSpec.create().name(name);
        command.usageMessage().description(description).sortOptions(false);
        return command.addOption(OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .description("Show this help.")
                .build());
    }
}
