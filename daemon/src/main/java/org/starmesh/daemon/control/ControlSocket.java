package org.starmesh.daemon.control;

import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.SocketPaths;
import org.starmesh.text.Failure;

/** Ownership of the control socket's path. A lock file beside it settles which of two starting daemons gets it. */
public final class ControlSocket implements AutoCloseable {
    /** How many connections the kernel holds for a listener until the daemon accepts them. */
    public static final int BACKLOG = 256;

    private static final int FILE_TYPE_BITS = 0xf000;
    private static final int SOCKET_TYPE = 0xc000;

    private final Path path;
    private final FileChannel lock;
    private final ServerSocketChannel channel;

    private ControlSocket(Path path, FileChannel lock) throws IOException {
        this.path = path;
        this.lock = lock;
        Files.deleteIfExists(path);
        channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            channel.bind(UnixDomainSocketAddress.of(path), BACKLOG);
            Set<PosixFilePermission> byUmask = Files.getPosixFilePermissions(path);
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
            if (byUmask.contains(PosixFilePermission.GROUP_WRITE)
                    || byUmask.contains(PosixFilePermission.OTHERS_WRITE)) {
                turnAwayEarlyClients();
            }
        } catch (IOException failure) {
            channel.close();
            throw failure;
        }
    }

    /** Under a lax umask, other users could have connected between the bind and the chmod. */
    private void turnAwayEarlyClients() throws IOException {
        channel.configureBlocking(false);
        for (SocketChannel early = channel.accept(); early != null; early = channel.accept()) {
            early.close();
        }
        channel.configureBlocking(true);
    }

    /** Fails unless the path is free, or holds only the socket of a daemon that has exited. Changes nothing. */
    public static void requireVacant(Path path) throws Failure {
        SocketPaths.requireShortEnough(path);
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        try (SocketChannel trial = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            int mode = (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
            if ((mode & FILE_TYPE_BITS) != SOCKET_TYPE) {
                throw new Failure(path + " exists and is not a socket", "move it away, or " + SocketPaths.REMEDY);
            }
            trial.configureBlocking(false);
            trial.connect(UnixDomainSocketAddress.of(path));
        } catch (ConnectException | NoSuchFileException stale) {
            return;
        } catch (IOException failure) {
            throw new Failure("check the control socket " + path, failure, SocketPaths.REMEDY);
        }
        throw taken(path);
    }

    public static ControlSocket bind(Path path) throws Failure {
        requireVacant(path);
        try {
            Files.createDirectories(Objects.requireNonNull(path.toAbsolutePath().getParent()));
            FileChannel lock = lock(path);
            try {
                requireVacant(path);
                return new ControlSocket(path, lock);
            } catch (IOException | Failure failure) {
                unlock(path, lock);
                throw failure;
            }
        } catch (IOException failure) {
            throw new Failure("create the control socket " + path, failure, SocketPaths.REMEDY);
        }
    }

    public ServerSocketChannel channel() {
        return channel;
    }

    /** The socket's path with a suffix. Only the daemon that holds this socket uses such a file, so it needs no lock. */
    public Path sibling(String suffix) {
        return Path.of(path + suffix);
    }

    private static FileChannel lock(Path socket) throws IOException, Failure {
        Path file = lockFile(socket);
        while (true) {
            Object before = fileKey(file);
            FileChannel lock = FileChannel.open(
                    file,
                    Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            if (lock.tryLock() == null) {
                lock.close();
                throw taken(socket);
            }
            // A daemon deletes the lock file as it exits, and a lock on a deleted file keeps nobody out. So the path
            // must name the same file before and after locking.
            if (before != null && before.equals(fileKey(file))) {
                return lock;
            }
            lock.close();
        }
    }

    private static @Nullable Object fileKey(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException absent) {
            return null;
        }
    }

    private static void unlock(Path socket, FileChannel lock) throws IOException {
        try (lock) {
            // Our lock file is empty. A file with content is someone else's, and must not be deleted.
            if (lock.size() == 0) {
                Files.deleteIfExists(lockFile(socket));
            }
        }
    }

    private static Path lockFile(Path socket) {
        return Path.of(socket + ".lock");
    }

    private static Failure taken(Path path) {
        return new Failure("another daemon is already running on " + path, "stop it first, or " + SocketPaths.REMEDY);
    }

    @Override
    public void close() throws IOException {
        channel.close();
        Files.deleteIfExists(path);
        unlock(path, lock);
    }
}
