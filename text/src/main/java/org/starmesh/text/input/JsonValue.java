package org.starmesh.text.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

/**
 * A piece of a JSON file that knows its line. Names of members are in lower case.
 *
 * @param token {@code NOT_AVAILABLE} for a member that is missing, which takes the line of its object
 */
public record JsonValue(String name, int line, JsonToken token, String text, List<JsonValue> inner) {
    private static final int MAX_NESTING = 32;
    /** Each is held as an object. A real map at the limit of its size has fewer. */
    private static final int MAX_TOKENS = 6_000_000;

    private static final int MAX_COMPLAINT_CHARS = 100;

    /** A file may hold several documents, one after another. */
    public static List<JsonValue> parseAll(Path file, String text) throws Failure {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(MAX_NESTING)
                        .maxTokenCount(MAX_TOKENS)
                        .build())
                .build();
        List<JsonValue> documents = new ArrayList<>();
        try (JsonParser parser = factory.createParser(text)) {
            try {
                while (parser.nextToken() != null) {
                    documents.add(read(parser, "the document"));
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
        return documents;
    }

    private static JsonValue read(JsonParser parser, String name) throws IOException {
        JsonToken token = parser.currentToken();
        int line = parser.currentTokenLocation().getLineNr();
        if (token.isScalarValue()) {
            return new JsonValue(name, line, token, parser.getText(), List.of());
        }
        List<JsonValue> inner = new ArrayList<>();
        String member = name;
        for (JsonToken next = parser.nextToken(); !next.isStructEnd(); next = parser.nextToken()) {
            if (next == JsonToken.FIELD_NAME) {
                member = parser.currentName().toLowerCase(Locale.ROOT);
            } else {
                inner.add(read(parser, member));
            }
        }
        return new JsonValue(name, line, token, "", inner);
    }

    /** The first of these members that is there and is not null. */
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
}
