package org.starmesh.daemon;

import com.sun.jna.Library;
import com.sun.jna.Native;
import java.lang.reflect.Method;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Runs each test method on a thread with a network namespace of its own, which its threads and processes inherit. */
public final class Isolated implements InvocationInterceptor {
    private static final int CLONE_NEWNET = 0x40000000;

    public interface Libc extends Library {
        int unshare(int flags);
    }

    @Override
    public void interceptTestTemplateMethod(
            Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        interceptTestMethod(test, method, context);
    }

    @Override
    public void interceptTestMethod(
            Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
            throws Throwable {
        AtomicReference<Throwable> outcome = new AtomicReference<>();
        Thread thread = new Thread(() -> {
            try {
                Host.require(Native.load("c", Libc.class).unshare(CLONE_NEWNET) == 0, "a network namespace needs root");
                Host.ip("link set lo up");
                test.proceed();
            } catch (Throwable failure) {
                outcome.set(failure);
            }
        });
        thread.start();
        thread.join();
        if (outcome.get() != null) {
            throw outcome.get();
        }
    }
}
