import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import { reconnect } from './connection.ts';

reconnect();
createRoot(document.getElementById('root')!).render(<App />);
