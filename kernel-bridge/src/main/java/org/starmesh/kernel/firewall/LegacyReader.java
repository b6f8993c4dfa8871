package org.starmesh.kernel.firewall;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/** Fetches the tables of legacy iptables, which are socket options. */
final class LegacyReader {
    private static final int SOL_IP = 0;
    private static final int SOL_IPV6 = 41;
    private static final int SO_GET_INFO = 64;
    private static final int SO_GET_ENTRIES = 65;
    private static final int INFO_BYTES = 84;
    private static final int INFO_SIZE = 80;
    private static final int REQUEST_SIZE = 32;
    private static final int REQUEST_BYTES = 40;

    /** A table as the kernel gives it: a struct ipt_getinfo, and the entries. */
    record Image(FirewallTable table, ByteBuffer info, ByteBuffer entries) {}

    private LegacyReader() {}

    static List<Ruleset> read(int family) throws KernelException {
        List<Ruleset> rulesets = new ArrayList<>();
        for (Image image : images(family)) {
            rulesets.add(LegacyCodec.decode(image));
        }
        return rulesets;
    }

    static List<Image> images(int family) throws KernelException {
        List<Image> images = new ArrayList<>();
        for (String name : namesInUse(family == IpAddresses.AF_INET ? "ip" : "ip6")) {
            FirewallTable table = new FirewallTable(family, name, true);
            Descriptor.socket("UDP", family, 0, socket -> {
                        try (socket) {
                            return fetch(socket, table);
                        }
                    })
                    .ifPresent(images::add);
        }
        return images;
    }

    /**
     * To ask for a table loads its module and creates it, so only those in use are asked for. Only root may list them.
     * For other users the loaded modules tell, and a kernel that has them built in is asked for "filter" alone.
     */
    private static List<String> namesInUse(String prefix) {
        List<String> known =
                FirewallTable.OF_IPTABLES.keySet().stream().sorted().toList();
        try {
            List<String> listed = Files.readAllLines(Path.of("/proc/thread-self/net", prefix + "_tables_names"));
            return known.stream().filter(listed::contains).toList();
        } catch (NoSuchFileException notLoaded) {
            return List.of();
        } catch (IOException denied) {
            return isModule(prefix + "_tables")
                    ? known.stream()
                            .filter(name -> isModule(prefix + "table_" + name))
                            .toList()
                    : List.of("filter");
        }
    }

    private static boolean isModule(String name) {
        return Files.exists(Path.of("/sys/module", name, "initstate"));
    }

    /** Empty if there is no such table, or it changed between the two requests. */
    private static Optional<Image> fetch(Descriptor socket, FirewallTable table) {
        int level = table.family() == IpAddresses.AF_INET ? SOL_IP : SOL_IPV6;
        byte[] name = table.name().getBytes(StandardCharsets.US_ASCII);
        ByteBuffer info = Structs.allocate(INFO_BYTES).put(0, name);
        if (!get(socket, level, SO_GET_INFO, info)) {
            return Optional.empty();
        }
        int size = info.getInt(INFO_SIZE);
        ByteBuffer request = Structs.allocate(REQUEST_BYTES + size).put(0, name).putInt(REQUEST_SIZE, size);
        return get(socket, level, SO_GET_ENTRIES, request)
                ? Optional.of(new Image(table, info, Attributes.slice(request, REQUEST_BYTES, size)))
                : Optional.empty();
    }

    private static boolean get(Descriptor socket, int level, int option, ByteBuffer struct) {
        int[] words = new int[struct.limit() / Integer.BYTES];
        struct.asIntBuffer().get(words);
        boolean answered = socket.tryGet(level, option, words);
        struct.asIntBuffer().put(words);
        return answered;
    }
}
