package org.starmesh.daemon.web;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A document, held compressed, since it may have to cross a slow mesh. */
final class Gzipped {
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private final byte[] bytes;

    Gzipped(Content content) {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(compressed)) {
            content.writeTo(out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        bytes = compressed.toByteArray();
    }

    /** Shared among readers, who must not change it. */
    byte[] compressed() {
        return bytes;
    }

    byte[] plain() {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
            return in.readAllBytes();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }
}
