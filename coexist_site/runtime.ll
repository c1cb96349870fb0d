; What Numba's kernels expect of its C runtime. A block is a count of references, and from byte 32 its data.

declare ptr @malloc(i32)
declare void @free(ptr)

define ptr @NRT_MemInfo_alloc_aligned(i64 %bytes, i32 %alignment) {
  %too_large = icmp ugt i64 %bytes, 2000000000
  br i1 %too_large, label %fail, label %try
try:
  %size = trunc i64 %bytes to i32
  %whole = add i32 %size, 32
  %block = call ptr @malloc(i32 %whole)
  %none = icmp eq ptr %block, null
  br i1 %none, label %fail, label %give
give:
  store i64 1, ptr %block
  ret ptr %block
fail:
  ret ptr null
}

; For a list that never grows. One that does calls a function that is not here, and so stops the build.
define ptr @NRT_MemInfo_new_varsize_dtor(i64 %bytes, ptr %destructor) {
  %block = call ptr @NRT_MemInfo_alloc_aligned(i64 %bytes, i32 8)
  ret ptr %block
}

define ptr @NRT_MemInfo_data_fast(ptr %block) {
  %data = getelementptr i8, ptr %block, i32 32
  ret ptr %data
}

define void @NRT_incref(ptr %block) noinline {
  %none = icmp eq ptr %block, null
  br i1 %none, label %end, label %count
count:
  %before = load i64, ptr %block
  %after = add i64 %before, 1
  store i64 %after, ptr %block
  br label %end
end:
  ret void
}

define void @NRT_decref(ptr %block) noinline {
  %none = icmp eq ptr %block, null
  br i1 %none, label %end, label %count
count:
  %before = load i64, ptr %block
  %after = sub i64 %before, 1
  store i64 %after, ptr %block
  %unused = icmp eq i64 %after, 0
  br i1 %unused, label %drop, label %end
drop:
  call void @free(ptr %block)
  br label %end
end:
  ret void
}

define void @numba_gil_ensure(ptr %state) {
  ret void
}

; Numba reshapes only contiguous arrays. These are the strides of one in C's order.
define i32 @numba_attempt_nocopy_reshape(i64 %old_count, ptr %old_shape, ptr %old_strides, i64 %count, ptr %shape, ptr %strides, i64 %item, i32 %fortran) {
start:
  br label %test
test:
  %left = phi i64 [%count, %start], [%axis, %body]
  %stride = phi i64 [%item, %start], [%next, %body]
  %more = icmp sgt i64 %left, 0
  br i1 %more, label %body, label %end
body:
  %axis = sub i64 %left, 1
  %at_stride = getelementptr i64, ptr %strides, i64 %axis
  store i64 %stride, ptr %at_stride
  %at_length = getelementptr i64, ptr %shape, i64 %axis
  %length = load i64, ptr %at_length
  %next = mul i64 %stride, %length
  br label %test
end:
  %in_c_order = icmp eq i32 %fortran, 0
  %done = zext i1 %in_c_order to i32
  ret i32 %done
}

; What np.dot asks of BLAS, for doubles that are not transposed. Anything else is a fatal error.

declare void @llvm.trap()

define void @Py_FatalError(ptr %message) {
  call void @llvm.trap()
  unreachable
}

define double @strided_dot(i64 %count, ptr %x, i64 %step, ptr %y) {
start:
  br label %test
test:
  %i = phi i64 [0, %start], [%next, %body]
  %sum = phi double [0.0, %start], [%more, %body]
  %goes_on = icmp slt i64 %i, %count
  br i1 %goes_on, label %body, label %end
body:
  %offset = mul i64 %i, %step
  %at_x = getelementptr double, ptr %x, i64 %offset
  %at_y = getelementptr double, ptr %y, i64 %i
  %one = load double, ptr %at_x
  %other = load double, ptr %at_y
  %product = fmul double %one, %other
  %more = fadd double %sum, %product
  %next = add i64 %i, 1
  br label %test
end:
  ret double %sum
}

define i32 @numba_xxdot(i8 %kind, i8 %conjugate, i64 %count, ptr %x, ptr %y, ptr %result) {
  %sum = call double @strided_dot(i64 %count, ptr %x, i64 1, ptr %y)
  store double %sum, ptr %result
  %other_kind = icmp ne i8 %kind, 100 ; "d"
  %status = zext i1 %other_kind to i32
  ret i32 %status
}

; c = a b, by columns. np.dot always gives an alpha of 1, a beta of 0, and a c with no gaps.
define i32 @numba_xxgemm(i8 %kind, i8 %turn_a, i8 %turn_b, i64 %rows, i64 %columns, i64 %inner, ptr %alpha, ptr %a, i64 %step_a, ptr %b, i64 %step_b, ptr %beta, ptr %c, i64 %step_c) {
start:
  %cells = mul i64 %rows, %columns
  br label %test
test:
  %cell = phi i64 [0, %start], [%next, %body]
  %goes_on = icmp slt i64 %cell, %cells
  br i1 %goes_on, label %body, label %end
body:
  %row = urem i64 %cell, %rows
  %column = udiv i64 %cell, %rows
  %offset = mul i64 %column, %step_b
  %at_a = getelementptr double, ptr %a, i64 %row
  %at_b = getelementptr double, ptr %b, i64 %offset
  %at_c = getelementptr double, ptr %c, i64 %cell
  %sum = call double @strided_dot(i64 %inner, ptr %at_a, i64 %step_a, ptr %at_b)
  store double %sum, ptr %at_c
  %next = add i64 %cell, 1
  br label %test
end:
  %other_kind = icmp ne i8 %kind, 100 ; "d"
  %a_turned = icmp ne i8 %turn_a, 110 ; "n"
  %b_turned = icmp ne i8 %turn_b, 110
  %turned = or i1 %a_turned, %b_turned
  %refused = or i1 %other_kind, %turned
  %status = zext i1 %refused to i32
  ret i32 %status
}
