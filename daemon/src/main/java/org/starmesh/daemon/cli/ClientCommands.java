package org.starmesh.daemon.cli;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.FileAccess;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.node.KernelCheck;
import org.starmesh.daemon.report.Diagnosis;
import org.starmesh.daemon.report.Doctor;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.run.Preflight;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.socket.TunDevice;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.command.ExitStatus;
import org.starmesh.text.command.Output;

/** The commands that talk to the daemon. Each returns the exit status. */
final class ClientCommands {
    private final Path socket;
    private final Format format;
    private final PrintStream out;
    private final Log log;

    ClientCommands(Path socket, Format format, PrintStream out, Log log) {
        this.socket = socket;
        this.format = format;
        this.out = out;
        this.log = log;
    }

    int report(StatusReport report) throws Failure {
        return print(ControlClient.request(socket, new Request(report, format)));
    }

    int explain(String target) throws Failure {
        return perform(new Request(Names.of(StatusReport.ROUTES), format, List.of(target)));
    }

    int askWholeMesh(String subject) throws Failure {
        return print(ControlClient.request(socket, new Request(subject, format, List.of(Request.WHOLE))));
    }

    int trace(String target) throws Failure {
        return perform(new Request(Names.of(ControlCommand.TRACE), format, List.of(target)));
    }

    int reload() throws Failure {
        return perform(new Request(ControlCommand.RELOAD, Format.TEXT));
    }

    int station(List<String> words) throws Failure {
        return perform(new Request(Names.of(ControlCommand.STATION), Format.TEXT, words));
    }

    /** For requests that the daemon may refuse. The text of a refusal goes to standard error. */
    private int perform(Request request) throws Failure {
        Reply reply = ControlClient.request(socket, request);
        if (reply.ok()) {
            return print(reply);
        }
        reply.text().lines().forEach(log::info);
        return ExitStatus.FAILED;
    }

    int stop(boolean keepRoutes) throws Failure {
        return print(ControlClient.request(
                socket, new Request(keepRoutes ? ControlCommand.SUSPEND : ControlCommand.STOP, Format.TEXT)));
    }

    int monitor() throws Failure {
        Runnable attached = () -> log.info("monitoring the daemon at " + socket);
        if (!ControlClient.follow(socket, new Request(ControlCommand.MONITOR, format), attached, out)) {
            return ExitStatus.FAILED;
        }
        log.info("the daemon has gone");
        return ExitStatus.OK;
    }

    /** A running daemon examines itself. The source of the configuration is used only if there is no daemon. */
    int doctor(ConfigSource source) throws Failure {
        try {
            return print(ControlClient.request(socket, new Request(ControlCommand.DOCTOR, format)));
        } catch (ControlClient.NoDaemon absent) {
            return print(Reply.of(diagnoseWithoutDaemon(source), format == Format.JSON));
        }
    }

    private Diagnosis diagnoseWithoutDaemon(ConfigSource source) throws Failure {
        List<Finding> findings = new ArrayList<>();
        findings.add(new Finding(
                Finding.Check.DAEMON,
                "no daemon is running at " + socket,
                "start one with 'starmesh run', or name its socket with --socket"));
        Config config;
        try {
            config = source.load().config();
        } catch (Failure failure) {
            findings.addAll(Doctor.mistakes(failure));
            config = source.bestGuess();
        }
        findings.addAll(FileAccess.closedToService(source.file(), config.keyFile()));
        if (config.mode().isOnDemand() && !Files.exists(TunDevice.CLONE_DEVICE)) {
            findings.add(new Finding(
                    Finding.Check.DATA_PATH,
                    "mode " + config.mode().label() + " needs " + TunDevice.CLONE_DEVICE + ", which is missing",
                    Preflight.TUN_REMEDY));
        }
        if (config.interfaces().isEmpty()) {
            findings.add(new Finding(
                    Finding.Check.INTERFACE,
                    "no interface is configured, so none was checked",
                    "name some, as in: starmesh doctor mesh0"));
            return new Doctor(config, findings).diagnosis();
        }
        try {
            return new Doctor(config, findings)
                    .examine(KernelCheck.withoutDaemon(config), false)
                    .diagnosis();
        } catch (IOException failure) {
            throw new Failure("ask the kernel", failure, "check that this process may use netlink");
        }
    }

    private int print(Reply reply) {
        boolean printed = Output.print(out, reply.text());
        return ExitStatus.of(printed && reply.ok());
    }
}
