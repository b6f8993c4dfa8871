package org.starmesh.text.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Values;
import picocli.CommandLine.ParseResult;

/** Reads the values of options. The message about a wrong value begins with the name of its option. */
public final class Flags {
    private Flags() {}

    public static <T> Optional<T> value(ParseResult given, String option, Values.Reader<T> reader) throws Failure {
        return given.hasMatchedOption(option)
                ? Optional.of(read(option, given.matchedOptionValue(option, ""), reader))
                : Optional.empty();
    }

    /** Reads an option that may be repeated, in the order given. */
    public static <T> List<T> values(ParseResult given, String option, Values.Reader<T> reader) throws Failure {
        List<T> values = new ArrayList<>();
        for (String text : given.<List<String>>matchedOptionValue(option, List.of())) {
            values.add(read(option, text, reader));
        }
        return values;
    }

    /** One text for each use of an option of any kind. A switch gives "true" or "false". */
    public static List<String> texts(ParseResult given, String option) throws Failure {
        if (!given.hasMatchedOption(option)) {
            return List.of();
        }
        Object matched = given.matchedOption(option).getValue();
        List<String> texts = new ArrayList<>();
        for (Object each : matched instanceof List<?> repeated ? repeated : List.of(matched)) {
            texts.add(read(option, each.toString(), text -> text));
        }
        return texts;
    }

    private static <T> T read(String option, String text, Values.Reader<T> reader) throws Failure {
        if (text.isEmpty()) {
            throw new Failure(option + " is empty", "give it a value, or leave it out");
        }
        try {
            return reader.read(text);
        } catch (Failure failure) {
            throw failure.about(option);
        }
    }
}
