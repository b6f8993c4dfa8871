package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * Usage: java ApkWriter.java ROOT CONTROL SECONDS OUTPUT. Writes an unsigned package for apk-tools 3, which Debian 12
 * lacks. CONTROL is a folder with an opkg control file and apk's scripts, and SECONDS is the date of every file.
 *
 * <p>The package is a deflated run of blocks. The first is a tree of values that describes it, and each further one
 * holds a file. A value is 32 bits: four of type, and a small number or an offset into the first block.
 */
final class ApkWriter {
    private static final int ABSENT = 0;
    private static final int SMALL_NUMBER = 0x1 << 28;
    private static final int NUMBER = 0x3 << 28;
    private static final int BYTES = 0xa << 28;
    private static final int OBJECT = 0xe << 28;

    private static final int TREE_BLOCK = 0;
    private static final int FILE_BLOCK = 2 << 30;
    private static final int TREE_HEADER_BYTES = 8;
    private static final short SYMBOLIC_LINK = (short) 0120000;

    /** In the order of their slots. */
    private static final List<String> SCRIPTS = List.of(
            "trigger", "pre-install", "post-install", "pre-deinstall", "post-deinstall", "pre-upgrade", "post-upgrade");

    /** Folders, and the files of each, are numbered from 1. */
    private record Content(int folder, int file, Path path) {}

    private final ByteArrayOutputStream tree = new ByteArrayOutputStream();
    private final List<Content> contents = new ArrayList<>();
    private final long seconds;
    private long installedBytes;

    private ApkWriter(long seconds) {
        this.seconds = seconds;
        tree.writeBytes(new byte[TREE_HEADER_BYTES]);
    }

    public static void main(String[] arguments) throws IOException, NoSuchAlgorithmException {
        new ApkWriter(Long.parseLong(arguments[2]))
                .write(Path.of(arguments[0]), Path.of(arguments[1]), Path.of(arguments[3]));
    }

    private void write(Path root, Path control, Path output) throws IOException, NoSuchAlgorithmException {
        int folders = folders(root);
        int top = object(description(control.resolve("control")), folders, scripts(control));
        byte[] described = tree.toByteArray();
        ByteBuffer.wrap(described).order(ByteOrder.LITTLE_ENDIAN).putInt(4, top);
        try (OutputStream file = Files.newOutputStream(output)) {
            file.write("ADBd".getBytes(UTF_8));
            try (OutputStream out = new DeflaterOutputStream(file, new Deflater(9, true), 1 << 16)) {
                out.write("ADB.pckg".getBytes(UTF_8));
                block(out, TREE_BLOCK, new byte[0], described);
                for (Content each : contents) {
                    block(out, FILE_BLOCK, words(each.folder(), each.file()), Files.readAllBytes(each.path()));
                }
            }
        }
    }

    /** A block's length includes its own word, and not the padding to a multiple of eight. */
    private static void block(OutputStream out, int type, byte[] head, byte[] body) throws IOException {
        int length = Integer.BYTES + head.length + body.length;
        out.write(words(type | length));
        out.write(head);
        out.write(body);
        out.write(new byte[-length & 7]);
    }

    private int description(Path controlFile) throws IOException {
        Map<String, String> fields = new HashMap<>();
        Files.readAllLines(controlFile).stream()
                .map(line -> line.split(": ", 2))
                .forEach(field -> fields.put(field[0], field[1]));
        // The absent slots are the hash, which apk computes, and then the origin, the URL and the commit.
        return object(
                text(requireNonNull(fields.get("Package"), "Package")),
                text(requireNonNull(fields.get("Version"), "Version")),
                ABSENT,
                text(requireNonNull(fields.get("Description"), "Description")),
                text(requireNonNull(fields.get("Architecture"), "Architecture")),
                text(requireNonNull(fields.get("License"), "License")),
                ABSENT,
                text(requireNonNull(fields.get("Maintainer"), "Maintainer")),
                ABSENT,
                ABSENT,
                number(seconds),
                number(installedBytes));
    }

    private int scripts(Path control) throws IOException {
        int[] slots = new int[SCRIPTS.size()];
        for (int i = 0; i < slots.length; i++) {
            Path script = control.resolve(SCRIPTS.get(i));
            slots[i] = Files.exists(script) ? bytes(Files.readAllBytes(script)) : ABSENT;
        }
        return object(slots);
    }

    private int folders(Path root) throws IOException, NoSuchAlgorithmException {
        List<Path> all;
        try (Stream<Path> walk = Files.walk(root)) {
            all = walk.sorted().toList();
        }
        List<Path> folders = all.stream().filter(ApkWriter::isFolder).toList();
        int[] slots = new int[folders.size()];
        for (int i = 0; i < slots.length; i++) {
            Path folder = folders.get(i);
            List<Path> paths = all.stream()
                    .filter(each -> folder.equals(each.getParent()) && !isFolder(each))
                    .toList();
            int[] files = new int[paths.size()];
            for (int j = 0; j < files.length; j++) {
                files[j] = file(new Content(i + 1, j + 1, paths.get(j)));
            }
            slots[i] = object(text(root.relativize(folder).toString()), permissions(folder), object(files));
        }
        return object(slots);
    }

    private static boolean isFolder(Path path) {
        return Files.isDirectory(path, NOFOLLOW_LINKS);
    }

    private int file(Content content) throws IOException, NoSuchAlgorithmException {
        Path path = content.path();
        int name = text(path.getFileName().toString());
        if (Files.isSymbolicLink(path)) {
            byte[] target = Files.readSymbolicLink(path).toString().getBytes(UTF_8);
            int link = bytes(buffer(Short.BYTES + target.length)
                    .putShort(SYMBOLIC_LINK)
                    .put(target)
                    .array());
            return object(name, permissions(path), number(target.length), number(seconds), ABSENT, link);
        }
        byte[] data = Files.readAllBytes(path);
        installedBytes += data.length;
        if (data.length > 0) {
            contents.add(content);
        }
        int hash = bytes(MessageDigest.getInstance("SHA-256").digest(data));
        return object(name, permissions(path), number(data.length), number(seconds), hash);
    }

    private int permissions(Path path) throws IOException {
        int mode = (Integer) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS);
        return object(number(mode & 07777), text("root"), text("root"));
    }

    /** Serves for lists too. The first word counts the slots, itself included. */
    private int object(int... slots) {
        return slots.length == 0 ? ABSENT : store(OBJECT, words(slots.length + 1), words(slots));
    }

    private int number(long value) {
        return value < 1 << 28
                ? SMALL_NUMBER | (int) value
                : store(NUMBER, buffer(Long.BYTES).putLong(value).array());
    }

    private int text(String text) {
        return text.isEmpty() ? ABSENT : bytes(text.getBytes(UTF_8));
    }

    private int bytes(byte[] bytes) {
        return store(BYTES, words(bytes.length), bytes);
    }

    private int store(int type, byte[]... parts) {
        tree.writeBytes(new byte[-tree.size() & 7]);
        int offset = tree.size();
        for (byte[] part : parts) {
            tree.writeBytes(part);
        }
        return type | offset;
    }

    private static byte[] words(int... words) {
        ByteBuffer buffer = ByteBuffer.allocate(words.length * Integer.BYTES);
        buffer.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().put(words);
        return buffer.array();
    }

    private static ByteBuffer buffer(int bytes) {
        return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
