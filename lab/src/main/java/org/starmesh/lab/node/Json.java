package org.starmesh.lab.node;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.lab.machine.LabException;

/** A JSON value read into memory, which knows its place in the document for the sake of error messages. */
public record Json(String path, @Nullable Object value) {
    public static Json parse(String text) {
        return parse(text.getBytes(StandardCharsets.UTF_8));
    }

    /** UTF-8, UTF-16 or UTF-32, with or without a byte order mark. */
    public static Json parse(byte[] document) {
        try (JsonParser parser = new JsonFactory().createParser(document)) {
            if (parser.nextToken() == null) {
                throw new LabException("not JSON: it is empty");
            }
            Json json = read(parser, "$");
            if (parser.nextToken() != null) {
                throw new LabException("not JSON: more follows the first value");
            }
            return json;
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String where = at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
            throw new LabException("not JSON" + where + ": " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new LabException("not JSON", e);
        }
    }

    public boolean isPresent() {
        return value != null;
    }

    /** A member; one that is not {@link #isPresent} if there is none. */
    public Json get(String key) {
        return value instanceof Map<?, ?> members && members.get(key) instanceof Json member
                ? member
                : new Json(path + "." + key, null);
    }

    public List<Json> items() {
        List<?> items = as(List.class, "an array");
        return items.stream().map(Json.class::cast).toList();
    }

    public String asString() {
        return as(String.class, "a string");
    }

    public double asDouble() {
        return as(Number.class, "a number").doubleValue();
    }

    public long asLong() {
        return as(Number.class, "a number").longValue();
    }

    @Override
    public String toString() {
        return String.valueOf(value);
    }

    private <T> T as(Class<T> type, String description) {
        if (value == null || !type.isInstance(value)) {
            throw new LabException(path + (value == null ? " is missing; it must be " : " must be ") + description);
        }
        return type.cast(value);
    }

    private static Json read(JsonParser parser, String path) throws IOException {
        return new Json(
                path,
                switch (parser.currentToken()) {
                    case START_OBJECT -> readMembers(parser, path);
                    case START_ARRAY -> readItems(parser, path);
                    case VALUE_STRING -> parser.getText();
                    case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getNumberValue();
                    case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
                    default -> null;
                });
    }

    private static Map<String, Json> readMembers(JsonParser parser, String path) throws IOException {
        Map<String, Json> members = new LinkedHashMap<>();
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            parser.nextToken();
            members.put(key, read(parser, path + "." + key));
        }
        return members;
    }

    private static List<Json> readItems(JsonParser parser, String path) throws IOException {
        List<Json> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            items.add(read(parser, path + "[" + items.size() + "]"));
        }
        return items;
    }
}
