package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.starmesh.daemon.control.Request;

/**
 * The content of a reply. It is immutable, so any number of clients can read it, each at its own speed. What grows with
 * the mesh is held compressed, and expanded as it is sent.
 */
public final class Body {
    public static final Body EMPTY = of("");

    private static final int INFLATER_INPUT_BYTES = 8 << 10;

    /** Writes the content, and leaves the stream open. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private final byte[] stored;
    private final boolean compressed;
    private final long length;

    private Body(byte[] stored, boolean compressed, long length) {
        this.stored = stored;
        this.compressed = compressed;
        this.length = length;
    }

    public static Body of(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return new Body(bytes, false, bytes.length);
    }

    /** Never holds the content uncompressed. Fails if it is longer than {@link Request#MAX_REPLY_BYTES}. */
    public static Body compress(Content content) throws Unavailable {
        ByteArrayOutputStream stored = new ByteArrayOutputStream();
        try (LimitedGzip out = new LimitedGzip(stored)) {
            content.writeTo(out);
            out.finish();
            return new Body(stored.toByteArray(), true, out.length);
        } catch (TooLarge tooLarge) {
            throw new Unavailable(Request.TOO_LARGE);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** The same content in gzip's format, in the same memory. Only for a body that {@link #compress} made. */
    public Body asGzip() {
        if (!compressed) {
            throw new IllegalStateException("the body is not compressed");
        }
        return new Body(stored, false, stored.length);
    }

    /** How many bytes a client receives. */
    public long length() {
        return length;
    }

    /** The memory that this body keeps alive. It must not be changed. */
    byte[] stored() {
        return stored;
    }

    /** The caller must close the stream, which may hold native memory. */
    InputStream open() throws IOException {
        InputStream in = new ByteArrayInputStream(stored);
        return compressed ? new GZIPInputStream(in, INFLATER_INPUT_BYTES) : in;
    }

    private static final class TooLarge extends IOException {}

    private static final class LimitedGzip extends GZIPOutputStream {
        private long length;

        LimitedGzip(OutputStream out) throws IOException {
            super(out);
        }

        @Override
        public synchronized void write(byte[] bytes, int offset, int count) throws IOException {
            length += count;
            if (length > Request.MAX_REPLY_BYTES) {
                throw new TooLarge();
            }
            super.write(bytes, offset, count);
        }
    }
}
