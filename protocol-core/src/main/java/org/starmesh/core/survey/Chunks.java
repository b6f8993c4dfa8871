package org.starmesh.core.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.core.wire.MalformedException;

/** Packs answers into chunks: a byte that says whether the rest is deflated, and each answer after its length. */
final class Chunks {
    static final int MAX_BYTES = 1 << 16;

    /** Leaves room in a chunk for the answer's length and the chunk's first byte. */
    static final int MAX_ANSWER_BYTES = MAX_BYTES - 8;

    private static final int PLAIN = 0;
    private static final int DEFLATED = 1;

    /** Less than this hardly ever shrinks, and a compressor is dear to set up. */
    private static final int MIN_DEFLATED_BYTES = 100;

    private Chunks() {}

    static byte[] pack(List<byte[]> answers) {
        ByteWriter joined = new ByteWriter();
        answers.forEach(answer -> joined.varint(answer.length).bytes(answer));
        byte[] plain = joined.toArray();
        byte[] deflated = plain.length < MIN_DEFLATED_BYTES ? plain : deflate(plain);
        return deflated.length < plain.length
                ? new ByteWriter().u8(DEFLATED).bytes(deflated).toArray()
                : new ByteWriter().u8(PLAIN).bytes(plain).toArray();
    }

    /** The result is cut off at the length of the input, since it is of no use from there on. */
    private static byte[] deflate(byte[] plain) {
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION, true);
        try {
            deflater.setInput(plain);
            deflater.finish();
            byte[] out = new byte[plain.length];
            int size = 0;
            while (!deflater.finished() && size < out.length) {
                size += deflater.deflate(out, size, out.length - size);
            }
            return Arrays.copyOf(out, size);
        } finally {
            deflater.end();
        }
    }

    static List<byte[]> unpack(byte[] chunk) throws MalformedException {
        ByteReader in = new ByteReader(chunk);
        in = in.u8() == DEFLATED ? new ByteReader(inflate(in.rest())) : in;
        List<byte[]> answers = new ArrayList<>();
        while (in.hasMore()) {
            byte[] answer = in.tlvValue().rest();
            if (answer.length < Integer.BYTES || answer.length > MAX_ANSWER_BYTES) {
                throw new MalformedException("an answer has " + answer.length + " bytes");
            }
            answers.add(answer);
        }
        return answers;
    }

    private static byte[] inflate(byte[] deflated) throws MalformedException {
        Inflater inflater = new Inflater(true);
        try {
            inflater.setInput(deflated);
            ByteWriter plain = new ByteWriter();
            byte[] part = new byte[4096];
            while (!inflater.finished()) {
                int size = inflater.inflate(part);
                plain.bytes(part, 0, size);
                if ((size == 0 && !inflater.finished()) || plain.size() > MAX_BYTES) {
                    throw new MalformedException("a chunk of answers is cut short or too large");
                }
            }
            return plain.toArray();
        } catch (DataFormatException corrupt) {
            throw new MalformedException("a chunk of answers does not inflate");
        } finally {
            inflater.end();
        }
    }
}
