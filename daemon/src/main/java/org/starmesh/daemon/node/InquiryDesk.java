package org.starmesh.daemon.node;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Survey;
import org.starmesh.core.Trace;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.fib.KernelForwarding;
import org.starmesh.daemon.iface.RoutedSender;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * The daemon's side of surveys and traces: it hands the router the operator's questions, and does for the router what
 * only the host can. Every method must be called on the routing loop's thread, and the futures complete there.
 */
public final class InquiryDesk {
    private record WantedSurvey(Survey.Scope scope, long askedAtMillis, CompletableFuture<Survey> result) {}

    private record WantedTrace(Address destination, CompletableFuture<Trace> result) {}

    private final int port;
    private final Supplier<NetState> kernel;
    private final PartContext context;
    private final List<WantedSurvey> surveys = new ArrayList<>();
    private final List<WantedTrace> traces = new ArrayList<>();
    private Consumer<Survey.Scope> examiner = _scope -> {};

    InquiryDesk(int port, Supplier<NetState> kernel, PartContext context) {
        this.port = port;
        this.kernel = kernel;
        this.context = context;
    }

    /** The examiner must not block. It answers, later, through {@link #examined}. */
    public void useExaminer(Consumer<Survey.Scope> chosen) {
        examiner = chosen;
    }

    /** The result is from a survey that began after this call. A caller that stops waiting must cancel the future. */
    public CompletableFuture<Survey> survey(Survey.Scope scope) {
        surveys.removeIf(wanted -> wanted.result().isDone());
        WantedSurvey wanted = new WantedSurvey(scope, context.clock().nowMillis(), new CompletableFuture<>());
        surveys.add(wanted);
        context.events().add(new Event.StartSurvey(scope));
        return wanted.result();
    }

    public CompletableFuture<Trace> trace(Address destination) {
        traces.removeIf(wanted -> wanted.result().isDone());
        WantedTrace wanted = new WantedTrace(destination, new CompletableFuture<>());
        traces.add(wanted);
        context.events().add(new Event.StartTrace(destination));
        return wanted.result();
    }

    public void examined(Event.Examined result) {
        context.events().add(result);
    }

    void surveyed(Survey survey) {
        long startedAtMillis = context.clock().nowMillis() - survey.durationMillis();
        surveys.removeIf(wanted -> wanted.askedAtMillis() <= startedAtMillis
                && wanted.scope().compareTo(survey.scope()) <= 0
                && wanted.result().complete(survey));
    }

    void traced(Trace trace) {
        traces.removeIf(wanted -> wanted.destination().equals(trace.destination())
                && wanted.result().complete(trace));
    }

    void examine(Survey.Scope scope) {
        examiner.accept(scope);
    }

    /** If the kernel cannot be asked, the router soon falls back on its own routes. */
    void lookUp(Action.LookUp query) {
        try {
            context.events().add(KernelForwarding.lookUp(query, kernel.get().devices()));
        } catch (KernelException failure) {
            context.faults().netlinkFailed(Failure.reason(failure));
        }
    }

    /**
     * Takes a routed question out of the data that the daemon itself delivers, and returns whether the packet was one.
     * The kernel would have it arrive on the TUN device, where no control socket listens.
     */
    boolean intercept(ByteBuffer packet) {
        Optional<ByteBuffer> question = IpHeader.udpPayload(packet, port).filter(Event.Routed::isOne);
        question.ifPresent(bytes -> context.events()
                .add(new Event.Routed(
                        ByteBuffer.allocate(bytes.remaining()).put(bytes).flip())));
        return question.isPresent();
    }

    void sendRouted(Action.SendRouted action) {
        new RoutedSender(port, context.log()).send(action);
    }
}
