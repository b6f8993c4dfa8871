package org.starmesh.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object on one line, member by member. A text or number that is null is written as JSON's null. */
public final class JsonWriter {
    private static final JsonFactory FACTORY =
            JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

    /** Writes the members of one object, given the value that the object stands for. */
    public interface Members<T> {
        void write(T value) throws IOException;
    }

    private final JsonGenerator json;

    private JsonWriter(JsonGenerator json) {
        this.json = json;
    }

    /** Streams the object and a newline, and leaves {@code out} open. */
    public static void write(OutputStream out, Members<JsonWriter> members) throws IOException {
        try (JsonGenerator json = FACTORY.createGenerator(out)) {
            json.writeStartObject();
            members.write(new JsonWriter(json));
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    /** Returns the object, followed by a newline. */
    public static String line(Members<JsonWriter> members) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            write(bytes, members);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toString(UTF_8);
    }

    public void text(String name, @Nullable Object value) throws IOException {
        json.writeStringField(name, value == null ? null : value.toString());
    }

    public void number(String name, @Nullable Number value) throws IOException {
        json.writeFieldName(name);
        writeNumber(value);
    }

    public void flag(String name, boolean value) throws IOException {
        json.writeBooleanField(name, value);
    }

    public void texts(String name, List<? extends @Nullable Object> values) throws IOException {
        json.writeArrayFieldStart(name);
        for (Object value : values) {
            json.writeString(value == null ? null : value.toString());
        }
        json.writeEndArray();
    }

    public void numbers(String name, List<? extends @Nullable Number> values) throws IOException {
        json.writeArrayFieldStart(name);
        for (Number value : values) {
            writeNumber(value);
        }
        json.writeEndArray();
    }

    private void writeNumber(@Nullable Number value) throws IOException {
        json.writeNumber(value == null ? null : value.toString());
    }

    public <T> void object(String name, T value, Members<T> members) throws IOException {
        json.writeObjectFieldStart(name);
        members.write(value);
        json.writeEndObject();
    }

    public <T> void objects(String name, List<T> values, Members<T> members) throws IOException {
        json.writeArrayFieldStart(name);
        for (T value : values) {
            json.writeStartObject();
            members.write(value);
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
