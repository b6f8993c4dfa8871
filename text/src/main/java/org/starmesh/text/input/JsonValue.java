package org.starmesh.text.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/**
 * A JSON value, with the name of the member that holds it and the line on which it starts.
 *
 * <p>{@link #text} and {@link #inner} never fail, and suit a file that a person wrote, whose reader words its own
 * errors. {@link #asString}, {@link #items} and their like suit the output of a program, and throw {@link Unexpected}
 * for a value that is missing or of another kind.
 *
 * @param token {@code NOT_AVAILABLE} for a member that is missing, which takes the line of its object
 * @param text empty unless this is a string, a number or a literal
 * @param inner empty unless this is an array or an object
 */
public record JsonValue(String name, int line, JsonToken token, String text, List<JsonValue> inner) {
    private static final String DOCUMENT = "the document";
    private static final int MAX_NESTING = 32;
    /** Bounds memory, since each token becomes an object. A real map of the largest allowed size has fewer. */
    private static final int MAX_TOKENS = 6_000_000;

    private static final int MAX_COMPLAINT_CHARS = 100;

    /** Reads a map, which may hold several documents one after another. Names of members are put in lower case. */
    public static List<JsonValue> parseAll(Path file, String text) throws Failure {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(MAX_NESTING)
                        .maxTokenCount(MAX_TOKENS)
                        .build())
                .build();
        List<JsonValue> documents = new ArrayList<>();
        if (text.length() > MAX_TOKENS) {
            // Too many tokens are found before they can fill the heap.
            forEachDocument(factory, file, text, JsonParser::skipChildren);
        }
        forEachDocument(
                factory,
                file,
                text,
                parser -> documents.add(read(parser, DOCUMENT, member -> member.toLowerCase(Locale.ROOT))));
        return documents;
    }

    private interface DocumentReader {
        void read(JsonParser parser) throws IOException;
    }

    private static void forEachDocument(JsonFactory factory, Path file, String text, DocumentReader reader)
            throws Failure {
        try (JsonParser parser = factory.createParser(text)) {
            try {
                while (parser.nextToken() != null) {
                    reader.read(parser);
                }
            } catch (JsonProcessingException wrong) {
                String complaint = wrong.getOriginalMessage()
                        .replaceFirst("(?s) ?\\((start marker|for |\\d+, from).*|: enable .*", "");
                throw new Failure(
                        file + ":" + parser.currentLocation().getLineNr()
                                + (wrong instanceof StreamConstraintsException
                                        ? ": this is too much for a map"
                                        : ": this is not JSON"),
                        Names.clipped(complaint, MAX_COMPLAINT_CHARS));
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /**
     * Reads the one document that a program wrote. Names of members keep their letter case.
     *
     * @throws Unexpected if the text is not exactly one JSON value
     */
    public static JsonValue parse(String text) {
        try (JsonParser parser = new JsonFactory().createParser(text)) {
            if (parser.nextToken() == null) {
                throw new Unexpected("not JSON: it is empty");
            }
            JsonValue document = read(parser, DOCUMENT, UnaryOperator.identity());
            if (parser.nextToken() != null) {
                throw new Unexpected("not JSON: more follows the first value");
            }
            return document;
        } catch (JsonProcessingException wrong) {
            JsonLocation at = wrong.getLocation();
            String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new Unexpected("not JSON" + where + ": " + wrong.getOriginalMessage());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private static JsonValue read(JsonParser parser, String name, UnaryOperator<String> spelling) throws IOException {
        JsonToken token = parser.currentToken();
        int line = parser.currentTokenLocation().getLineNr();
        if (token.isScalarValue()) {
            return new JsonValue(name, line, token, parser.getText(), List.of());
        }
        List<JsonValue> inner = new ArrayList<>();
        String member = name;
        for (JsonToken next = parser.nextToken(); !next.isStructEnd(); next = parser.nextToken()) {
            if (next == JsonToken.FIELD_NAME) {
                member = spelling.apply(parser.currentName());
            } else {
                inner.add(read(parser, member, spelling));
            }
        }
        return new JsonValue(name, line, token, "", inner);
    }

    /** The first of the named members that is present and not null, or else a value that is not {@link #isPresent}. */
    public JsonValue get(String... members) {
        for (String member : members) {
            for (JsonValue each : token == JsonToken.START_OBJECT ? inner : List.<JsonValue>of()) {
                if (each.name.equals(member) && each.token != JsonToken.VALUE_NULL) {
                    return each;
                }
            }
        }
        return new JsonValue(members[0], line, JsonToken.NOT_AVAILABLE, "", List.of());
    }

    public boolean isPresent() {
        return token != JsonToken.NOT_AVAILABLE;
    }

    public boolean isList() {
        return token == JsonToken.START_ARRAY;
    }

    public String asString() {
        require(token == JsonToken.VALUE_STRING, "a string");
        return text;
    }

    public double asDouble() {
        require(token.isNumeric(), "a number");
        return Double.parseDouble(text);
    }

    /** Drops any fraction. */
    public long asLong() {
        require(token.isNumeric(), "a number");
        return new BigDecimal(text).longValue();
    }

    public boolean asBoolean() {
        require(token.isBoolean(), "true or false");
        return token == JsonToken.VALUE_TRUE;
    }

    /** The elements of an array. */
    public List<JsonValue> items() {
        require(isList(), "an array");
        return inner;
    }

    /** The members of an object, each of which knows its {@link #name}. */
    public List<JsonValue> members() {
        require(token == JsonToken.START_OBJECT, "an object");
        return inner;
    }

    private void require(boolean hasKind, String kind) {
        if (!hasKind) {
            throw new Unexpected("in JSON, " + name + (isPresent() ? " must be " : " is missing; it must be ") + kind);
        }
    }

    /** A short form for messages, which is not JSON. */
    @Override
    public String toString() {
        return switch (token) {
            case START_OBJECT ->
                inner.stream().map(each -> each.name + "=" + each).collect(Collectors.joining(", ", "{", "}"));
            case START_ARRAY -> inner.toString();
            case NOT_AVAILABLE -> "null";
            default -> text;
        };
    }

    /** A program wrote something other than what its reader expects. */
    public static final class Unexpected extends RuntimeException {
        private Unexpected(String message) {
            super(message);
        }
    }
}
