const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

export const TYPE_WORDS = words(
  'void char short int long float double signed unsigned _Bool _Complex __signed__ __int128 _Float16 _Float32 _Float64 _Float128',
);

export const TAG_WORDS = words('struct union enum');

/** They change neither the size of a variable nor how an expression groups. */
export const QUALIFIERS = words(
  'const volatile restrict static extern register auto inline _Noreturn _Thread_local __thread __const __restrict __restrict__ __inline __inline__ __volatile__ __extension__',
);

/** Each is followed by brackets. */
export const ANNOTATIONS = words('__attribute__ __attribute __declspec _Alignas alignas __asm__ __asm');

export const STATEMENT_WORDS = words(
  'if else for while do switch case default break continue return goto typedef sizeof',
);

export const ASSIGNMENTS = words('= += -= *= /= %= &= |= ^= <<= >>=');
