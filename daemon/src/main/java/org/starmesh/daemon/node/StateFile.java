package org.starmesh.daemon.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.daemon.base.VersionedFile;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.uplink.UplinkMemory;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * The router's epoch, id and source addresses, and the uplinks that were failing, kept across restarts. The daemon can
 * route without them, so a failure is only warned of, once.
 */
public final class StateFile implements UplinkMemory, AutoCloseable {
    private static final VersionedFile.Format FORMAT = new VersionedFile.Format("starmesh-state", 1);
    private static final String FAILING = "failing ";
    private static final long FLUSH_WITHIN_SECONDS = 3;

    private final VersionedFile file;
    private final Log log;

    /** An SD card can take seconds over a write. The thread lives only while there is something to write. */
    private final ExecutorService writer = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> new Thread(task, "starmesh-state"));

    private volatile long epoch;
    private volatile Optional<RouterId> id = Optional.empty();
    private volatile Set<String> failingUplinks = Set.of();
    private volatile Optional<Map<String, Address>> sources = Optional.of(Map.of());
    private volatile boolean warnedOfWriting;
    private boolean fromNewerRelease;

    private StateFile(Path directory, Log log) {
        this.file = new VersionedFile(directory.resolve("state"), FORMAT);
        this.log = log;
    }

    public static StateFile open(Path directory, Log log) {
        StateFile state = new StateFile(directory, log);
        try {
            Files.createDirectories(directory);
            if (!Files.isWritable(directory)) {
                throw new IOException("its folder is read-only");
            }
        } catch (IOException failure) {
            state.warnOfWriting(failure);
        }
        state.load();
        return state;
    }

    long epoch() {
        return epoch;
    }

    Optional<RouterId> id() {
        return id;
    }

    /** Writes only if the id is new, to spare the flash. */
    void useId(RouterId current) {
        if (!id.equals(Optional.of(current))) {
            id = Optional.of(current);
            writeSoon();
        }
    }

    /** The address that each interface spoke from. Empty if the file is from a release that did not store them. */
    Optional<Map<String, Address>> sources() {
        return sources;
    }

    void useSources(Map<String, Address> current) {
        if (!sources.equals(Optional.of(current))) {
            sources = Optional.of(current);
            writeSoon();
        }
    }

    void save(long newEpoch) {
        epoch = newEpoch;
        writeSoon();
    }

    @Override
    public Set<String> failingUplinks() {
        return failingUplinks;
    }

    @Override
    public void saveFailingUplinks(Set<String> names) {
        if (!names.equals(failingUplinks)) {
            failingUplinks = Set.copyOf(names);
            writeSoon();
        }
    }

    private void writeSoon() {
        if (!fromNewerRelease) {
            writer.execute(this::write);
        }
    }

    private void load() {
        try {
            List<String> lines = file.read();
            epoch = parse(lines);
            sources = lines.stream()
                    .filter(line -> line.matches("sources( .*)?"))
                    .findFirst()
                    .map(StateFile::parseSources);
            failingUplinks = lines.stream()
                    .filter(line -> line.startsWith(FAILING))
                    .map(line -> line.substring(FAILING.length()))
                    .collect(Collectors.toUnmodifiableSet());
            for (String line : lines) {
                if (line.matches("id [0-9a-f]{1,8}")) {
                    id = Optional.of(new RouterId(Integer.parseUnsignedInt(line.substring(3), 16)));
                }
            }
        } catch (IOException failure) {
            fromNewerRelease = failure instanceof VersionedFile.TooNew;
            if (!warnedOfWriting && !(failure instanceof NoSuchFileException)) {
                log.warn("starting without the state in " + file.path() + ": " + Failure.reason(failure)
                        + (fromNewerRelease ? "; it is left as it is" : ""));
            }
        }
    }

    private static long parse(List<String> lines) throws IOException {
        for (String line : lines) {
            Matcher entry = Pattern.compile("(?i)epoch\\s+(\\d{1,18})").matcher(line);
            if (entry.matches() && Long.parseLong(entry.group(1)) <= Settings.EPOCH_LIMIT) {
                return Long.parseLong(entry.group(1));
            }
        }
        throw new IOException("it is damaged");
    }

    /** Each entry is NAME/ADDRESS, since no interface has a slash or a space in its name. */
    private static Map<String, Address> parseSources(String line) {
        Map<String, Address> found = new HashMap<>();
        Matcher entry = Pattern.compile(" ([^ /]+)/([^ ]+)").matcher(line);
        while (entry.find()) {
            AddressValues.literal(entry.group(2)).ifPresent(address -> found.put(entry.group(1), address));
        }
        return found;
    }

    private void write() {
        try {
            List<String> lines = new ArrayList<>(List.of("epoch " + epoch));
            id.ifPresent(known -> lines.add("id " + Integer.toHexString(known.bits())));
            failingUplinks.forEach(name -> lines.add(FAILING + name));
            sources.ifPresent(known -> lines.add(known.entrySet().stream()
                    .map(each -> " " + each.getKey() + "/" + each.getValue())
                    .sorted()
                    .collect(Collectors.joining("", "sources", ""))));
            file.write(lines, VersionedFile.Survives.POWER_CUT);
        } catch (IOException failure) {
            warnOfWriting(failure);
        }
    }

    private void warnOfWriting(IOException failure) {
        if (!warnedOfWriting) {
            warnedOfWriting = true;
            log.warn("cannot keep state in " + file.path() + ": " + Failure.reason(failure)
                    + "; routing works without it, or choose another --state-dir");
        }
    }

    @Override
    public void close() {
        writer.shutdown();
        try {
            if (!writer.awaitTermination(FLUSH_WITHIN_SECONDS, TimeUnit.SECONDS)) {
                warnOfWriting(new IOException("the disk does not answer"));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
